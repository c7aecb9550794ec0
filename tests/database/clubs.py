"""Users in three clubs, who mostly like their own club's films."""

import random


def club_files(write):
    draw = random.Random(1)
    nodes = [f"u{at},User,User {at}," for at in range(30)]
    nodes += [f"f{at},Film,Film {at},{2000 + at}" for at in range(24)]
    likes = [
        f"u{user},LIKES,f{film}"
        for user in range(29)  # The last has no edge.
        for film in draw.sample(range(user % 3, 24, 3), 5)
    ]
    return [
        write("club_nodes.csv", "\n".join(["id,type,name,year", *nodes])),
        write("club_edges.csv", "\n".join(["source,type,target", *likes])),
    ]

"""Ordinary tables give the graph that a modeller would draw."""

import random
import sqlite3
from contextlib import closing

import pandas as pd
import pytest

import whyrank
from tests.support import loaded
from whyrank.loaders import read_dataset

MEMBERS = "id,name\n1,Ada Finch\n2,Bo Marsh\n"
POSTS = "id,member_id,title\n1,2,Pruning roses\n2,2,Compost basics\n3,1,Seed saving\n"


@pytest.fixture
def folder(write, tmp_path):
    def made(**tables):
        for name, text in tables.items():
            write(f"{name}.csv", text)
        return tmp_path

    return made


def drawn(*paths, **options):
    return {str(edge) for edge in whyrank.read(*paths, **options).schema.edges}


def test_each_table_has_its_own_ids(folder):
    _, nodes, edges = loaded(folder(members=MEMBERS, posts=POSTS))
    assert nodes["Member:1"] == {"type": "Member", "name": "Ada Finch"}
    assert nodes["Post:1"]["name"] == "Pruning roses"
    assert set(edges) == {
        (f"Post:{post}", "HAS_MEMBER", f"Member:{member}")
        for post, member in ((1, 2), (2, 2), (3, 1))
    }


@pytest.mark.parametrize(
    ("tables", "model"),
    [
        (
            {"Band": "BandId,Name\n1,Herons\n", "Record": "RecordId,Title,BandId\n1,Tide,1\n"},
            {"Record.HAS_BAND.Band"},
        ),
        (
            {"staff": "EmployeeID,Name,ReportsTo\n1,Ada,NULL\n2,Bo,1.0\n"},
            {"Staff.REPORTS_TO.Staff"},
        ),
        ({"ratings": "userId,filmId,rating\n1,1,4.5\n1,2,2\n"}, {"User.RATINGS.Film"}),
        (
            {"members": MEMBERS, "follows": "follower_id,followee_id\n1,2\n2,1\n"},
            {"Member.FOLLOWS.Member"},
        ),
        (
            {
                "teams": "id,name\n1,Reds\n2,Blues\n",
                "venues": "id,name\n1,Park\n",
                "games": "id,home_team_id,away_team_id,venue_id\n1,1,2,1\n",
            },
            {"Game.HAS_HOME_TEAM.Team", "Game.HAS_AWAY_TEAM.Team", "Game.HAS_VENUE.Venue"},
        ),
        (
            {
                "film": "film_id,title\n1,Dusk\n2,Dawn\n",
                "actor": "actor_id,name\n1,Ada\n2,Bo\n",
                "film_actor": "actor_id,film_id\n1,2\n2,1\n",
            },
            {"Film.HAS_ACTOR.Actor"},
        ),
        (
            {
                "employees": "emp_no,first_name,last_name\n1,Ada,Finch\n2,Bo,Marsh\n",
                "departments": "dept_no,dept_name\nd1,Sales\nd2,Research\n",
                "works_in": "emp_no,dept_no,since\n1,d2,2001\n2,d1,2002\n",
            },
            {"Employee.WORKS_IN.Department"},
        ),
        (
            {
                "airports": "faa,name\nAAA,Ash\nBBB,Birch\nCCC,Cedar\n",
                "airlines": "carrier,name\nXX,Swift\nYY,Lark\n",
                "flights": "day,carrier,origin,dest\n1,XX,AAA,BBB\n1,YY,BBB,CCC\n2,XX,CCC,AAA\n",
            },
            {"Flight.HAS_CARRIER.Airline", "Flight.HAS_ORIGIN.Airport", "Flight.HAS_DEST.Airport"},
        ),
        (
            {
                "shop_users_data": "id,name\n1,Ada\n2,Bo\n",
                "shop_posts_data": "id,author_id,title\n1,2,Roses\n2,1,Compost\n",
                "shop_likes_data": "id,post_id,user_id\n1,1,1\n2,1,2\n",
            },
            {"Post.HAS_AUTHOR.User", "User.LIKES.Post"},
        ),
        (
            {"bands": "Name,Town\nHerons,Ely\nComet,Rye\n", "records": "Title,Band\nTide,Comet\n"},
            {"Record.HAS_BAND.Band"},
        ),
        (
            {
                "people": "playerID,name\nash01,Ash\nelm01,Elm\n",
                "teams": "yearID,teamID,name\n2001,RED,Reds\n2002,RED,Reds\n",
                "batting": "playerID,yearID,teamID,lgID\nash01,2001,RED,N\nash01,2002,RED,N\n",
            },
            {"Person.BATTING.Team"},
        ),
        (
            {
                "customer": "c_custkey,c_name\n1,Ash\n2,Elm\n",
                "orders": "o_orderkey,o_custkey,o_total\n1,2,9.5\n2,2,3\n",
            },
            {"Order.HAS_CUSTOMER.Customer"},
        ),
        (
            {"members": MEMBERS, "payments": "id,from_member_id,to_member_id\n1,1,2\n2,1,2\n"},
            {"Payment.HAS_FROM_MEMBER.Member", "Payment.HAS_TO_MEMBER.Member"},
        ),
        (
            {
                "members": MEMBERS,
                "leases": "lease_id,member_id,from,to\n1,2,2020-01-01,2021-01-01\n",
            },
            {"Lease.HAS_MEMBER.Member"},
        ),
        (
            {
                "auth_user": MEMBERS,
                "blog_category": "id,name\n1,Roses\n",
                "shop_category": "id,name\n1,Tools\n",
                "blog_post": "id,title,category_id,user_id\n1,Pruning,1,2\n",
            },
            {"BlogPost.HAS_CATEGORY.BlogCategory", "BlogPost.HAS_USER.AuthUser"},
        ),
    ],
)
def test_keys_are_told_from_names_and_values(tables, model, folder):
    assert drawn(folder(**tables)) == model


def test_small_integers_alone_link_nothing_and_the_report_gives_the_flag(folder):
    path = folder(members=MEMBERS, posts=POSTS, boxes="id,name,shelf_id,size\n1,A,2,1\n2,B,2,2\n")
    report, nodes, _ = loaded(path)
    assert nodes["Box:1"]["shelf_id"] == 2
    assert report.edges == {"HAS_MEMBER": 3}
    assert "boxes.shelf_id" in report.notes[0]
    assert "size" not in report.notes[0]
    links = {"boxes.shelf_id": "members", "posts.member_id": "none"}
    assert drawn(path, links=links) == {"Box.HAS_SHELF.Member"}
    assert "Box.HAS_SHELF.Shelf" in drawn(path, links={"boxes.shelf_id": "new"})


def test_keys_that_point_nowhere_are_counted(folder):
    report, nodes, _ = loaded(folder(members=MEMBERS, posts=POSTS + "4,9,Lost\n5,,Unsigned\n"))
    assert nodes["Post:4"]["member_id"] == "9"
    assert [(each.count, each.first) for each in report.skipped] == [
        (1, "posts.csv, line 5: Member:9")
    ]


@pytest.mark.parametrize(
    "posts",
    [
        POSTS + "Total,5,\n",
        POSTS.replace("title\n", "title\n,,(text)\n"),
        "Post,Post,Text\n" + POSTS,
    ],
)
def test_a_spreadsheets_extra_rows_change_nothing(posts, folder):
    clean = loaded(folder(members=MEMBERS, posts=POSTS))[1:]
    assert loaded(folder(posts=posts))[1:] == clean


def test_parts_of_a_table_are_one_unless_each_counts_anew(folder):
    path = folder(members=MEMBERS, posts_1=POSTS, posts_2="id,member_id,title\n4,1,Beans\n")
    assert whyrank.dry_run(path).nodes == {"Member": 2, "Post": 4}
    with pytest.raises(whyrank.InputError, match=r"posts_2\.csv: it has 3 of the ids of posts_1"):
        whyrank.read(folder(posts_2=POSTS))


def test_a_row_for_each_of_another_tables_adds_properties(folder):
    _, nodes, _ = loaded(folder(members=MEMBERS, ages="member_id,age\n2,40\n1,30\n"))
    assert (nodes["Member:2"]["name"], nodes["Member:2"]["age"]) == ("Bo Marsh", 40)


def test_chosen_ends_of_two_kinds_stay_apart(write):
    path = write("took.csv", "pupil,lesson\n1,1\n1,2\n2,1\n")
    report = whyrank.dry_run(path, columns={"source": "pupil", "target": "lesson"})
    assert (report.nodes, report.edges) == ({"Lesson": 2, "Pupil": 2}, {"TOOK": 3})


def test_plain_edges_between_tables_that_count_alike_are_asked_about(folder):
    path = folder(members=MEMBERS, films="id,title\n1,Dusk\n2,Dawn\n", saw="source,target\n1,2\n")
    with pytest.raises(whyrank.InputError, match=r"saw\.csv.*saw\.source"):
        whyrank.read(path)
    assert drawn(path, links={"saw.source": "members", "saw.target": "films"}) == {
        "Member.SAW.Film"
    }


def test_the_printed_model_reads_back_and_can_be_edited(folder, tmp_path_factory):
    path, schema = folder(members=MEMBERS, posts=POSTS), tmp_path_factory.mktemp("s") / "m.toml"
    printed = whyrank.dry_run(path).schema
    schema.write_text(printed)
    assert loaded(path, schema=schema)[1:] == loaded(path)[1:]
    schema.write_text(printed.replace("HAS_MEMBER", "written by").replace('"Member"', '"Person"'))
    assert drawn(path, schema=schema) == {"Post.WRITTEN_BY.Person"}
    schema.write_text(printed.replace("member_id", "writer"))
    with pytest.raises(whyrank.InputError, match=r"posts\.csv.*no column 'writer'"):
        whyrank.read(path, schema=schema)


def test_sqlite_keys_are_taken_as_declared(tmp_path):
    with closing(sqlite3.connect(path := tmp_path / "a #1.db")) as connection:
        connection.executescript("""
            CREATE TABLE "wet land" (n INTEGER PRIMARY KEY, name TEXT, lot TEXT UNIQUE, photo BLOB);
            CREATE TABLE plot (a INT, b INT, x REFERENCES "wet land", PRIMARY KEY (a, b));
            CREATE TABLE tree (n INTEGER PRIMARY KEY, name TEXT, p INT, q INT,
                y REFERENCES "wet land" (lot), FOREIGN KEY (p, q) REFERENCES plot);
            CREATE VIEW trees AS SELECT * FROM tree;
            INSERT INTO "wet land" VALUES (1, 'Fen', '12E3', zeroblob(99));
            INSERT INTO plot VALUES (1, 2, 1);
            INSERT INTO tree VALUES (1, 'Alder', 1, 2, '12E3');
        """)
    _, nodes, edges = loaded(path)
    assert nodes["WetLand:1"]["lot"] == "12E3"
    assert {(source, target) for source, _, target in edges} == {
        ("Plot:1/2", "WetLand:1"), ("Tree:1", "Plot:1/2"), ("Tree:1", "WetLand:1"),
    }  # fmt: skip


def test_a_workbook_reads_as_a_folder_does_and_names_its_hidden_sheets(folder, tmp_path_factory):
    path, book = folder(members=MEMBERS, posts=POSTS), tmp_path_factory.mktemp("b") / "club.xlsx"
    with pd.ExcelWriter(book) as writer:
        for name in ("members", "posts"):
            pd.read_csv(path / f"{name}.csv").to_excel(writer, sheet_name=name, index=False)
        writer.book.create_sheet("old").sheet_state = "hidden"
    assert loaded(book)[1:] == loaded(path)[1:]
    assert "club.xlsx/old (a hidden sheet)" in whyrank.dry_run(book).notes[0]


def test_an_append_matches_the_ids_that_are_stored(write):
    posts = write("posts.csv", POSTS)
    with read_dataset([posts], {"Member:1": "Member", "Member:2": "Member"}) as dataset:
        assert dataset.report().edges == {"HAS_MEMBER": 3}
    staff = write("staff.csv", "id,name,manager_id\n1,Ada,\n2,Bo,1\n")
    with read_dataset([staff], {"1": "Node"}) as dataset:
        assert set(dataset.ids) == {"1", "2"}


@pytest.mark.parametrize("seed", range(5))
def test_a_random_database_gives_its_joins(seed, folder):
    chance = random.Random(seed)
    sizes = {name: chance.randint(2, 30) for name in ("city", "shop", "item")}
    shops = {at: chance.randint(1, sizes["city"]) for at in range(1, sizes["shop"] + 1)}
    sold = {(chance.choice(list(shops)), chance.randint(1, sizes["item"])) for _ in range(60)}
    named = {
        name: "id,name\n" + "".join(f"{at},{name} {at}\n" for at in range(1, sizes[name] + 1))
        for name in ("city", "item")
    }
    path = folder(
        shop="id,city_id\n" + "".join(f"{at},{city}\n" for at, city in shops.items()),
        sells="shop_id,item_id\n" + "".join(f"{shop},{item}\n" for shop, item in sold),
        **named,
    )
    report, _, edges = loaded(path)
    assert report.nodes == {name.title(): size for name, size in sizes.items()}
    assert set(edges) == {
        *((f"Shop:{at}", "HAS_CITY", f"City:{city}") for at, city in shops.items()),
        *((f"Shop:{shop}", "SELLS", f"Item:{item}") for shop, item in sold),
    }


def test_a_sorted_table_hides_no_key(folder):
    rows = (f"{at},{('AAB', 'BBC', 'CCD')[at // 600]},{at % 7}" for at in range(1800))
    airports = "code,name\nAAB,Ashby\nBBC,Bexley\nCCD,Corby\n"
    tables = folder(airports=airports, readings="\n".join(["id,origin,windSpeed", *rows]))
    assert drawn(tables) == {"Reading.HAS_ORIGIN.Airport"}

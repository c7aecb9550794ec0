from whyrank.spark.jobs import side_by_side


def test_jobs_side_by_side_stay_in_the_callers_pool(spark):
    context, pool = spark.sparkContext, "spark.scheduler.pool"

    def job():
        found = context.getLocalProperty(pool)
        context.setLocalProperty(pool, "changed")
        return found

    context.setLocalProperty(pool, "mine")
    try:
        assert side_by_side(spark, [job] * 6) == ["mine"] * 6
    finally:
        context.setLocalProperty(pool, None)

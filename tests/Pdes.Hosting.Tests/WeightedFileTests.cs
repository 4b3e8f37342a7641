namespace Pdes.Hosting.Tests;

/// <summary>An empirical duration whose values and weights are two columns of a file.</summary>
public sealed class WeightedFileTests
{
    const string Scenario = """
        model = "atm"
        end = 1e4
        service_time = 1
        buffer = 2

        [[sources]]
        gap = { dist = "empirical", file = "gaps.csv", column = "gap", weights = "count", unit = "ms" }
        """;

    [Test]
    public void Columns_give_the_answer_of_lists()
    {
        using var scratch = new Scratch();
        scratch.Write("gaps.csv", "gap,count\n500,7\n1500,2\n4000,1\n");
        string file = scratch.Write("s.toml", Scenario);
        const string Listing = "sources.gap={ dist = 'empirical', values = [0.5, 1.5, 4], weights = [7, 2, 1] }";
        string listed = Programs.Alone("run", file, "--json", "--set", Listing).Answer;
        Assert.That(Programs.Alone("run", file, "--json").Answer, Is.EqualTo(listed));
    }

    [TestCase("gap,count\n500,7\n1500,-2\n", "gaps.csv:3: column 'count' must be at least 0")]
    [TestCase("gap,count\n500,0\n1500,0\n", "weights: must not all be 0")]
    [TestCase("gap,counts\n500,7\n1500,2\n", "has no column 'count'")]
    public void A_wrong_column_of_weights_is_named(string table, string error)
    {
        using var scratch = new Scratch();
        scratch.Write("gaps.csv", table);
        Assert.That(Programs.Alone("run", scratch.Write("s.toml", Scenario)).Error, Does.Contain(error));
    }
}

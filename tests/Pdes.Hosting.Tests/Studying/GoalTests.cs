using System.Text.Json.Nodes;

namespace Pdes.Hosting.Tests.Studying;

/// <summary>Goals in <c>run</c>, <c>sweep</c> and <c>size</c>.</summary>
public sealed class GoalTests
{
    // By Erlang's formula the busy half needs 7 servers for this wait, and the day as a whole only 6.
    const string Day = """
        model = "queueing"
        end = 4e5
        [[stations]]
        name = "a"
        servers = 6
        service = { dist = "exponential", mean = 1 }
        arrivals = { every = 1000, per = 1, rates = [2, 4] }
        """;

    const string Wait = "a.mean_wait=0.12";

    [Test]
    public void A_run_names_the_periods_that_miss_a_goal()
    {
        Assert.That((bool)On(Day, "run", "--at-most", Wait, "--json").Json["goals"]![0]!["met"]!);
        Assert.That(
            On(Day, "run", "--at-most", Wait, "--every-period").Output,
            Does.Contain("in every period is missed in 1 of 2: from 1000 to 2000."));
    }

    [TestCase("", 6)]
    [TestCase(" --every-period", 7)]
    [TestCase(" --at-most a.utilization=40%", 8)]
    [TestCase(" --at-least a.utilization=70%", null)]
    [TestCase(" --step 4", 8)]
    public void Size_meets_all_its_goals(string more, int? servers)
    {
        Exit size = On(Day, "size", $"stations.a.servers --json --at-most {Wait}{more}".Split(' '));
        Assert.That((int?)JsonNode.Parse(size.Output)!["value"], Is.EqualTo(servers));
    }

    [Test]
    public void Size_says_when_the_metric_moves_the_wrong_way_and_finds_the_greatest_value()
    {
        string[] size = ["stations.a.arrivals.rate", "--at-most", "a.mean_wait=1", "--step", "0.1", "--json"];
        JsonNode least = On(Erlang.Line(1e6, 1.6), "size", size).Json;
        Assert.That((bool)least["trusted"]!, Is.False);
        Assert.That(
            $"{least["notes"]}",
            Does.Contain("rises as stations.a.arrivals.rate rises").And.Contain("--largest"));

        JsonNode greatest = On(Erlang.Line(1e6, 1.6), "size", [.. size, "--largest"]).Json;
        int tenths = Enumerable.Range(1, 30).Last(rate => Erlang.MeanWait(3, 1.6, rate / 10.0) <= 1);
        Assert.That(((double)greatest["value"]!, (bool)greatest["trusted"]!), Is.EqualTo((tenths / 10.0, true)));
    }

    [TestCase("stations.a.servers,seed\n6,\n\n\"7\",2\n")]
    [TestCase("\ufeffstations.a.servers; seed\r\n6;\r\n7;2\r\n;\r\n")]
    public void A_sweep_takes_its_points_from_a_table_and_saves_their_periods(string table)
    {
        using var scratch = new Scratch();
        string[] options = ["--points", scratch.Write("p.csv", table), "--at-most", Wait, "--every-period"];
        Assert.That(On(Day, "sweep", [.. options, "--out", scratch["out"]]).Output, Does.Contain("1 of 2 points"));
        IEnumerable<string[]> rows = File.ReadLines(scratch["out/sweep.csv"]).Select(line => line.Split(','));
        Assert.That(
            rows.Select(row => $"{row[0]} {row[1]} {row[^1]}").Skip(1),
            Is.EqualTo((string[])["6  missed", "7 2 met"]));
        Assert.That(
            File.ReadLines(scratch["out/sweep-periods.csv"]),
            Has.Some.StartWith("7,2,a,1000,2000,mean_wait,0.0"));
        Assert.That(Programs.Alone("report", scratch["out"]).Code, Is.Zero);
    }

    [Test]
    public void Each_repeat_has_its_row_on_any_number_of_ranks()
    {
        using var scratch = new Scratch();
        string[] options = ["--set", "end=2000", "--repeat", "70", "--json", "--threads"];
        JsonNode result = On(Day, "run", [.. options, "1", "--out", scratch["one"]]).Json;
        On(Day, "run", [.. options, "3", "--out", scratch["three"]]);
        string[] lines = File.ReadAllLines(scratch["three/repeats.csv"]);
        Assert.That(lines, Has.Length.EqualTo(71).And.EqualTo(File.ReadAllLines(scratch["one/repeats.csv"])));
        int column = Array.IndexOf(lines[0].Split(','), "a.arrivals");
        long arrivals = lines.Skip(1).Sum(line => long.Parse(line.Split(',')[column], provider: null));
        Assert.That(arrivals, Is.EqualTo((long)result["metrics"]!["a.arrivals"]!["value"]!));
    }

    static Exit On(string toml, string command, params string[] options)
    {
        using var scratch = new Scratch();
        return Programs.Alone([command, scratch.Write("s.toml", toml), .. options]);
    }
}

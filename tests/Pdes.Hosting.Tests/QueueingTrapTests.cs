using System.Text.Json.Nodes;

namespace Pdes.Hosting.Tests;

/// <summary>Scenarios that are allowed, and would mislead unless the program spoke up.</summary>
public sealed class QueueingTrapTests
{
    // 4 erlangs all day, and a morning shift that copes.
    const string Day = """
        model = 'queueing'
        end = '8h'
        [[stations]]
        name = 'a'
        answer_within = '20s'
        service = { dist = 'exponential', mean = '4min' }
        arrivals = { rates = [60, 60], every = '4h', per = '1h' }
        servers = { counts = [7, 1], every = '4h' }
        """;

    // Nobody works before 8 o'clock.
    const string Logged = """
        model = 'queueing'
        [[stations]]
        name = 'a'
        servers = { counts = [0, 1], until = ['08:00', '24:00'] }
        trace = { file = 'log.csv', column = 'time', service = 'talk', service_clock = 'm:ss' }
        """;

    const string Ring = """
        model = 'queueing'
        end = 100
        stations = [
            { name = 'a', jobs = 1, capacity = 1, when_full = 'block', service = 1, routes = { b = 1 } },
            { name = 'b', jobs = 1, capacity = 1, when_full = 'block', service = 2.5, routes = { a = 1 } },
        ]
        """;

    [Test]
    public void Waits_that_leave_out_a_long_last_queue_are_not_trusted()
    {
        JsonNode result = Command("run", Day, "--repeat", "50").Json;
        Assert.That((bool)result["metrics"]!["a.service_level"]!["trusted"]!, Is.False);
        Assert.That((bool)result["metrics"]!["a.mean_wait"]!["trusted"]!, Is.False);
        Assert.That($"{result["notes"]}", Does.Match(@"3\d ?% of the arrivals at a were still waiting at the end"));
    }

    // By Erlang C the morning answers 89% in time, and 4 or 5 agents in the afternoon none and 49%.
    [Test]
    [Category("Slow")]
    public void Size_does_not_meet_a_goal_by_serving_nobody()
    {
        string[] goal = ["--at-least", "a.service_level=65%"];
        Exit exit = Command("size", Day, ["stations.a.servers.counts.1", .. goal, "--repeat", "100"]);
        Assert.That((int)exit.Json["value"]!, Is.EqualTo(5));
    }

    [Test]
    public void A_service_level_says_that_it_leaves_out_many_drops() => Assert.That(
        $"{Command("run", Day, "--set", "stations.a.capacity=2").Json["notes"]}",
        Does.Contain("were dropped or baulked, and its service level leaves them out"));

    [Test]
    public void A_share_above_1_is_no_goal() => Assert.That(
        Command("size", Day, "stations.a.servers.counts.1", "--at-least", "a.service_level=80").Error,
        Does.Contain("is at most 1. Did you mean 80%?"));

    [Test]
    public void A_log_meets_the_shifts_at_its_own_time_of_day_or_says_that_it_does_not()
    {
        // The calls start at 8:00, 8:03:30 and 8:05.
        JsonNode aligned = Command("run", Logged, "--set", "stations.a.trace.start='00:00'").Json;
        Assert.That((double)aligned["metrics"]!["a.mean_wait"]!["value"]!, Is.EqualTo(30).Within(1e-6));
        Assert.That($"{aligned["notes"]}", Does.Not.Contain("start"));
        JsonNode shifted = Command("run", Logged).Json;
        Assert.That($"{shifted["notes"]}", Does.Contain("first row was taken as time 0 of the shifts"));
    }

    [Test]
    public void A_logs_last_period_has_the_arrivals_that_came()
    {
        JsonNode result = Command("run", Logged, "--set", "stations.a.trace.start='00:00'").Json;
        JsonNode last = result["periods"]!.AsArray().Last(period => $"{period!["measure"]}" == "arrivals")!;
        Assert.That((double)last["value"]!, Is.EqualTo(3).Within(1e-9));
    }

    [Test]
    public void A_log_that_lies_in_the_warmup_says_so() => Assert.That(
        $"{Command("run", Logged, "--set", "end='2d'", "--set", "warmup='1d'").Json["notes"]}",
        Does.Contain("All its rows lie in the warm-up"));

    [Test]
    public void A_doubtful_service_time_is_settled_apart_from_the_arrivals_and_is_the_first_error() => Assert.That(
        Command("run", Logged.Replace(", service_clock = 'm:ss'", "", StringComparison.Ordinal)).ErrorLines[0],
        Does.Contain("Say which with service_clock"));

    [Test]
    public void A_log_that_nobody_serves_needs_an_end() =>
        Assert.That(Command("run", Logged, "--set", "stations.a.servers=0").Error, Does.Contain("end: missing"));

    [Test]
    public void A_join_that_a_part_never_reaches_gets_a_note()
    {
        const string Fork = """
            model = 'queueing'
            end = 100
            stations = [
                { name = 'a', arrivals = 5, service = 1, fork = ['b', 'c'] },
                { name = 'b', service = 1, routes = { j = 1 } },
                { name = 'c', service = 1 },
                { name = 'j', service = 1, join = true },
            ]
            """;
        Assert.That($"{Command("run", Fork).Json["notes"]}", Does.Contain("No job was joined at station j"));
    }

    [Test]
    [Category("Wide")]
    public void A_sweep_goes_on_past_a_deadlock_and_names_its_point([Values("1", "3")] string threads)
    {
        using var folder = new Scratch();
        Exit exit = Command(
            "sweep", Ring, "--vary", "stations.b.capacity=1,2", "--threads", threads, "--out", folder.Folder);
        JsonNode sweep = JsonNode.Parse(File.ReadAllText(folder["sweep.json"]))!;
        Assert.That((exit.Code, $"{sweep["status"]}", sweep["points"]!.AsArray().Count), Is.EqualTo((1, "failed", 1)));
        Assert.That($"{sweep["failed_points"]![0]!["reason"]}", Does.Contain("deadlock"));
        Assert.That(File.ReadAllLines(folder["sweep.csv"]), Has.One.Match("^1,.*deadlock"));
        string page = File.ReadAllText(folder["report.html"]);
        Assert.That(page, Does.Match("capacity = 1: .*deadlock").And.Not.Contain("was stopped"));
        Assert.That(exit.ErrorLines, Has.One.Match("At stations.b.capacity=1: .*deadlock"));
    }

    [Test]
    [Category("Wide")]
    public void Size_takes_a_deadlock_for_a_miss([Values("1", "2")] string threads)
    {
        Exit exit = Command("size", Ring, "stations.b.capacity", "--at-least", "b.departures=30", "--threads", threads);
        Assert.That((int)exit.Json["value"]!, Is.EqualTo(2));
        Assert.That($"{exit.Json["notes"]}", Does.Match("The run at 1 failed.*deadlock"));
    }

    static Exit Command(string command, string scenario, params string[] options)
    {
        using var scratch = new Scratch();
        scratch.Write("log.csv", "time,talk\n8:00,3:30\n8:02,1:10\n8:05,0:45\n");
        string file = scratch.Write("case.toml", scenario);
        return Child.Run([Programs.WithTestModels, command, file, .. options, "--json"]);
    }
}

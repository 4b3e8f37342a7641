using System.Text.Json.Nodes;

namespace Pdes.Hosting.Tests;

/// <summary>Questions about real operations, from the command line.</summary>
public sealed class QueueingCommandTests
{
    const string Unit = "{ dist = 'exponential', mean = 1 }";

    // 100 calls in 30 minutes, of 3 minutes each.
    const string Calls = "answer_within = '20s', arrivals = { dist = 'exponential', mean = 18 }, "
        + "service = { dist = 'exponential', mean = 180 }";

    [Test]
    public void Five_jobs_circle_two_servers_without_loss_if_the_small_one_blocks()
    {
        const string First = $"name = 'a', jobs = 5, service = {Unit}, routes = {{ b = 1 }}";
        const string Second = $"name = 'b', capacity = 2, service = {Unit}, routes = {{ a = 1 }}";
        JsonNode result = Run("end = 2e5", First, $"{Second}, when_full = 'block'").Json;
        Assert.That(Value(result, "b.throughput"), Is.EqualTo(0.75).Within(1).Percent);
        Assert.That(Value(result, "b.drops"), Is.Zero);

        JsonNode leaking = Run("end = 1e3", First, Second).Json;
        Assert.That(Value(leaking, "b.drops"), Is.EqualTo(3));
        Assert.That($"{leaking["notes"]}", Does.Contain("lost jobs for good at station b"));
    }

    [Test]
    public void Hourly_rates_bring_their_mean()
    {
        const string Station = "name = 's', servers = 'unlimited', arrivals = { rates = [1, 3], every = 12 }";
        JsonNode result = Run("end = 24000", $"{Station}, service = 0.1").Json;
        Assert.That(Value(result, "s.arrivals"), Is.EqualTo(48_000).Within(4 * Math.Sqrt(48_000)));
    }

    [Test]
    [Category("Wide")]
    public void A_log_goes_through_two_agents_and_needs_no_end([Values("end = 100", "")] string end)
    {
        JsonNode result =
            Run(end, "name = 's', servers = 2, trace = { file = 'log.csv', column = 'time', service = 'talk' }").Json;
        Assert.That((Value(result, "s.departures"), Value(result, "s.mean_wait")), Is.EqualTo((4, 1.5)));
    }

    [Test]
    public void Jobs_that_come_after_a_shift_wait_for_the_next()
    {
        // The waits are 0, 0, 0, 8, 5.5 and 3.
        const string Station = "name = 's', servers = { counts = [1, 0], every = 10 }, arrivals = 3, service = 0.5";
        Assert.That(Value(Run("end = 21.9", Station).Json, "s.mean_wait"), Is.EqualTo(2.75).Within(1e-9));
    }

    [Test]
    public void A_closed_desk_fills_and_then_drops()
    {
        JsonNode result = Run("end = 100", "name = 's', servers = 0, capacity = 10, arrivals = 1, service = 10").Json;
        var counts = (Value(result, "s.arrivals"), Value(result, "s.drops"), Value(result, "s.departures"));
        Assert.That(counts, Is.EqualTo((99, 89, 0)));
    }

    [Test]
    public void Fourteen_agents_meet_Erlang_C()
    {
        JsonNode result = Run("end = '300d'", $"name = 's', servers = 14, {Calls}").Json;
        Assert.That(Value(result, "s.wait_probability"), Is.EqualTo(0.174132).Within(0.008));
        Assert.That(Value(result, "s.service_level"), Is.EqualTo(0.88835).Within(0.007));
    }

    // By Erlang C, 12 to 16 agents answer 64.0%, 79.6%, 88.8%, 94.1% and 97.1% in time.
    [TestCase("80%", 14)]
    [TestCase("70%", 13)]
    [Category("Wide")]
    public void Size_finds_the_agents_for_a_service_level(string goal, int agents)
    {
        using var scratch = new Scratch();
        string file = scratch.Write("calls.toml", Scenario("end = '300d'", $"name = 's', {Calls}"));
        Exit exit = Command("size", file, "stations.s.servers", "--at-least", $"s.service_level={goal}", "--json");
        Assert.That((int)exit.Json["value"]!, Is.EqualTo(agents));
    }

    [TestCase("stations.X.servers", "named 'X'. The names are: desk, phone.")]
    [TestCase("stations.arivals.mean", "The names are: desk, phone. Nor is it a key. Did you mean 'arrivals'?")]
    [TestCase("stations.desk.srvers", "stations[0].srvers: unknown key. Did you mean 'servers'?")]
    public void Size_names_a_station_that_is_missing_and_those_that_exist(string key, string ending)
    {
        using var scratch = new Scratch();
        string scenario = Scenario("end = '1d'", $"name = 'desk', {Calls}", $"name = 'phone', {Calls}");
        Exit exit = Command("size", scratch.Write("calls.toml", scenario), key, "--at-most", "desk.mean_wait=9");
        Assert.That(exit.Code, Is.EqualTo(2));
        Assert.That(exit.ErrorLines, Has.Exactly(1).Items.And.All.Contain($"size {key}=1: ").And.All.EndWith(ending));
    }

    [Test]
    public void A_deadlock_ends_the_run_with_one_message_that_names_the_time_and_the_cycle()
    {
        const string Full = "jobs = 1, capacity = 1, when_full = 'block'";
        Exit exit = Run(
            "end = 100",
            $"name = 'a', {Full}, service = 1, routes = {{ b = 1 }}",
            $"name = 'b', {Full}, service = 2.5, routes = {{ a = 1 }}");
        Assert.That((exit.Code, exit.Output), Is.EqualTo((1, "")));
        Assert.That(exit.ErrorLines, Has.One.Match("at time 2.5: deadlock: .*: b -> a -> b"));
    }

    static Exit Command(params string[] arguments) => Child.Run([Programs.WithTestModels, .. arguments]);

    static double Value(JsonNode result, string metric) => (double)result["metrics"]![metric]!["value"]!;

    static string Scenario(string end, params string[] stations) =>
        $"model = 'queueing'\n{end}\nstations = [{string.Join(", ", stations.Select(keys => $"{{ {keys} }}"))}]";

    static Exit Run(string end, params string[] stations)
    {
        using var scratch = new Scratch();
        scratch.Write("log.csv", "time,talk\n0,5\n1,5\n2,5\n3,5\n");
        return Command("run", scratch.Write("case.toml", Scenario(end, stations)), "--threads", "1", "--json");
    }
}

using Pdes.Running;

namespace Pdes.Models.Tests.Operations;

/// <summary>The features against formulas and small Markov chains.</summary>
public sealed class OperationsTheoryTests
{
    const string Classes = "classes = [{ name = 'hi' }, { name = 'lo', priority = 1 }]";

    [TestCase("3")]
    [TestCase("{ counts = [3, 3], every = 50 }")]
    public void The_service_level_and_the_percentiles_of_the_wait_meet_Erlang_C(string servers)
    {
        // At a load of 2, four in nine wait, for an exponential time of mean 1.
        const double Waiting = 4 / 9.0;
        RunResult result = Run($"name = 'q', servers = {servers}, answer_within = 0.5, {Poisson(2)}, {Service(1)}");
        Theory.Meets(result["q.wait_probability"], Waiting, 0.03);
        Theory.Meets(result["q.service_level"], 1 - Waiting * Math.Exp(-0.5), 0.02);
        Assert.That(result.Value("q.wait_p50"), Is.Zero);
        Theory.Meets(result["q.wait_p95"], Math.Log(Waiting / 0.05), 0.06);
        Theory.Meets(result["q.wait_p99"], Math.Log(Waiting / 0.01), 0.1);
    }

    [Test]
    public void The_impatient_meet_Erlang_A_and_go_elsewhere()
    {
        var chain = new MarkovChain<int>(0, jobs =>
            [(jobs + 1, jobs < 40 ? 3 : 0), (jobs - 1, Math.Min(jobs, 3) + 0.5 * Math.Max(0, jobs - 3))]);
        double reneging = 0.5 * chain.Mean(jobs => Math.Max(0, jobs - 3));
        RunResult result = Run(
            $"name = 'q', servers = 3, {Poisson(3)}, {Service(1)}, patience = {Gap(0.5)}, on_renege = 'other', "
                + "answer_within = 0",
            "name = 'other', servers = 'unlimited', service = 1");
        Theory.Meets(result["q.renege_probability"], reneging / 3, 0.03);
        Theory.Meets(result["q.wait_probability"], chain.Chance(jobs => jobs >= 3), 0.02);
        Theory.Meets(result["q.service_level"], chain.Chance(jobs => jobs < 3), 0.03);
        Theory.Meets(result["other.throughput"], reneging, 0.03);
    }

    [Test]
    public void The_jobs_at_unlimited_servers_follow_the_rates_with_a_lag()
    {
        const int Cycle = 4000, Cycles = 2000;
        const string Rates = "{ rates = { file = 'rates.csv', column = 'calls' }, until = [1000, 4000], per = 1e4 }";
        using var study = new Study(
            $"model = 'queueing'\ntick = 1\nend = {Cycle * Cycles}\n"
                + $"stations = [{{ name = 'q', servers = 'unlimited', arrivals = {Rates}, {Service(0.001)} }}]",
            ("rates.csv", "from,calls\n0,120\n1000,40\n"));
        Row[] rows = study.Record(new()).Rows;
        double PresentAt(long phase) =>
            rows.Sum(row => (row.Departure + Cycle - phase) / Cycle - (row.Arrival + Cycle - phase) / Cycle)
            / (double)Cycles;

        // The mean nears 12 for one mean service, and then 4 for three, as 1 - exp(-t).
        double peak = 4 + 8 * (1 - Math.Exp(-1)) / (1 - Math.Exp(-4));
        Assert.That(PresentAt(1000), Is.EqualTo(peak).Within(3).Percent);
        Assert.That(PresentAt(2000), Is.EqualTo(4 + (peak - 4) * Math.Exp(-1)).Within(4).Percent);
        Assert.That(PresentAt(4000), Is.EqualTo(4 + (peak - 4) * Math.Exp(-3)).Within(4).Percent);
        Assert.That(rows.Count(row => row.Arrival % Cycle < 1000), Is.EqualTo(12 * Cycles).Within(2.5).Percent);
    }

    [Test]
    public void Blocking_after_service_meets_its_chain()
    {
        // A blocked job counts as a third at b, and still has one of the three places at a.
        var chain = new MarkovChain<(int A, int B)>((0, 0), jobs =>
        [
            ((jobs.A + 1, jobs.B), jobs.A + jobs.B / 3 < 3 ? 1 : 0),
            ((jobs.A - 1, jobs.B + 1), jobs is { A: > 0, B: < 3 } ? 2 : 0),
            ((jobs.A, jobs.B - 1), jobs.B > 0 ? 1 : 0),
        ]);
        double throughput = chain.Chance(jobs => jobs.B > 0);
        RunResult result = Run(
            $"name = 'a', capacity = 3, {Poisson(1)}, {Service(2)}, routes = {{ b = 1 }}",
            $"name = 'b', capacity = 2, when_full = 'block', {Service(1)}");
        Theory.Meets(result["a.loss_probability"], 1 - throughput, 0.03);
        Theory.Meets(result["a.mean_blocked"], chain.Chance(jobs => jobs.B == 3) / throughput, 0.03);
        Theory.Meets(result["a.utilization"], throughput / 2, 0.02);
        Theory.Meets(result["b.mean_jobs"], chain.Mean(jobs => Math.Min(jobs.B, 2)), 0.02);
        Assert.That(result.Value("b.drops"), Is.Zero);
    }

    [Test]
    public void A_fork_into_two_meets_Nelson_and_Tantawi()
    {
        const double Load = 0.5;
        RunResult result = Run(
            $"name = 'fork', servers = 'unlimited', {Poisson(Load)}, service = 0.25, fork = ['a', 'b']",
            $"name = 'a', {Service(1)}, routes = {{ join = 1 }}",
            $"name = 'b', {Service(1)}, routes = {{ join = 1 }}",
            "name = 'join', servers = 'unlimited', join = true, service = 0.25");
        Theory.Meets(result["mean_sojourn"], (12 - Load) / 8 / (1 - Load) + 0.5, 0.025);
        Theory.Meets(result["join.throughput"], Load, 0.02);
    }

    [Test]
    public void A_server_that_breaks_down_meets_its_chain([Values("fcfs", "ps")] string discipline)
    {
        var chain = new MarkovChain<(int Jobs, bool IsUp)>((0, true), state =>
        [
            ((state.Jobs + 1, state.IsUp), state.Jobs < 10 ? 0.5 : 0),
            ((state.Jobs - 1, true), state is { Jobs: > 0, IsUp: true } ? 1 : 0),
            ((state.Jobs, !state.IsUp), state.IsUp ? 0.2 : 0.5),
        ]);
        RunResult result = Run($"name = 'q', capacity = 10, discipline = '{discipline}', {Poisson(0.5)}, {Service(1)}, "
            + $"breakdowns = {{ every = {Gap(0.2)}, repair = {Gap(0.5)} }}");
        Theory.Meets(result["q.mean_jobs"], chain.Mean(state => state.Jobs), 0.04);
        Theory.Meets(result["q.utilization"], chain.Chance(state => state is { Jobs: > 0, IsUp: true }), 0.02);
    }

    [Test]
    public void Busy_servers_that_fail_each_on_its_own_work_at_their_availability(
        [Values("fcfs", "ps")] string discipline)
    {
        // Up for 6 in 8, so a service of 2 is complete after 8/3.
        RunResult result = Run($"name = 'q', servers = 3, jobs = 3, discipline = '{discipline}', service = 2, "
            + $"routes = {{ q = 1 }}, breakdowns = {{ every = {Gap(1 / 6.0)}, repair = 2 }}");
        Theory.Meets(result["q.utilization"], 0.75, 0.01);
        Theory.Meets(result["q.mean_response"], 8 / 3.0, 0.01);
    }

    [Test]
    public void The_shortest_queue_meets_its_chain_and_takes_the_first_of_equals()
    {
        // A fifth of the jobs leave without a choice.
        var chain = new MarkovChain<(int A, int B)>((0, 0), jobs =>
        [
            (jobs.A <= jobs.B ? (jobs.A + 1, jobs.B) : (jobs.A, jobs.B + 1), jobs == (6, 6) ? 0 : 1.2),
            ((jobs.A - 1, jobs.B), Math.Min(jobs.A, 1)),
            ((jobs.A, jobs.B - 1), Math.Min(jobs.B, 1)),
        ]);
        RunResult result = Run(
            $"name = 'door', servers = 'unlimited', {Poisson(1.5)}, service = 1, routing = 'shortest-queue', "
                + "routes = { a = 0.1, b = 0.7 }",
            $"name = 'a', capacity = 6, {Service(1)}",
            $"name = 'b', capacity = 6, {Service(1)}");
        Theory.Meets(result["a.mean_jobs"], chain.Mean(jobs => jobs.A), 0.02);
        Theory.Meets(result["b.mean_jobs"], chain.Mean(jobs => jobs.B), 0.03);
    }

    [TestCase("1")]
    [TestCase("{ counts = [1], every = 50 }")]
    public void The_sojourn_in_a_tandem_is_the_sum_of_two_exponentials(string servers)
    {
        // Each stay has a mean of 2. The percentiles are those of a chi-square with 4 degrees of freedom.
        RunResult result = Run(
            $"name = 'a', {Poisson(0.5)}, {Service(1)}, routes = {{ b = 1 }}",
            $"name = 'b', servers = {servers}, {Service(1)}");
        Theory.Meets(result["mean_sojourn"], 4, 0.03);
        Theory.Meets(result["sojourn_p50"], 3.3567, 0.04);
        Theory.Meets(result["sojourn_p95"], 9.4877, 0.05);
    }

    [Test]
    public void The_drops_of_each_class_under_eviction_meet_their_chain()
    {
        // All jobs present, and the urgent ones that wait.
        var chain = new MarkovChain<(int All, int Urgent)>((0, 0), jobs =>
        [
            ((Math.Min(jobs.All + 1, 4), jobs.All == 0 ? 0 : Math.Min(jobs.Urgent + 1, 3)), 0.7),
            ((Math.Min(jobs.All + 1, 4), jobs.Urgent), 0.6),
            ((jobs.All - 1, Math.Max(jobs.Urgent - 1, 0)), Math.Min(jobs.All, 1)),
        ]);
        double urgentDrops = 0.7 * chain.Chance(jobs => jobs.Urgent == 3);
        double drops = 1.3 * chain.Chance(jobs => jobs.All == 4);
        RunResult result = Run(
            $"name = 'q', capacity = 4, when_full = 'evict', {Service(1)}, {Poisson(0.7)}, classes.lo.{Poisson(0.6)}");
        Assert.That(result.Value("q.hi.drops"), Is.EqualTo(urgentDrops * 2e5).Within(5).Percent);
        Assert.That(result.Value("q.lo.drops"), Is.EqualTo((drops - urgentDrops) * 2e5).Within(2).Percent);
        Theory.Meets(result["q.loss_probability"], drops / 1.3, 0.02);
    }

    [Test]
    public void Jobs_that_change_class_by_chance_take_the_routes_of_the_new_one()
    {
        // Of the first class 0.3 become the second, and come back once more: a Jackson queue with a load of 0.65.
        RunResult result = Run($"name = 'q', discipline = 'ps', {Poisson(0.5)}, {Service(1)}, "
            + "classes.hi.becomes = { lo = 0.3 }, classes.lo = { routes = { q = 1 }, becomes = { hi = 1 } }");
        Theory.Meets(result["q.lo.throughput"], 0.15, 0.02);
        Theory.Meets(result["q.mean_jobs"], 0.65 / 0.35, 0.05);
    }

    static string Gap(double rate) => $"{{ dist = 'exponential', mean = {1 / rate} }}";

    static string Poisson(double rate) => $"arrivals = {Gap(rate)}";

    static string Service(double rate) => $"service = {Gap(rate)}";

    static RunResult Run(params string[] stations)
    {
        string tables = string.Join(", ", stations.Select(keys => $"{{ {keys} }}"));
        string classes = tables.Contains("classes.", StringComparison.Ordinal) ? Classes : "";
        return Runs.Run($"model = 'queueing'\nend = 2e5\n{classes}\nstations = [{tables}]", new());
    }
}

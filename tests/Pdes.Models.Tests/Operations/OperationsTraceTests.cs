using Pdes.Running;
using Pdes.Transport;

namespace Pdes.Models.Tests.Operations;

/// <summary>
/// Small cases traced by hand. Jobs come to station a from a log of time, service and class. A visit is written as its
/// station, arrival, start and departure, and any outcome but "served". They are listed by job.
/// </summary>
public sealed class OperationsTraceTests
{
    const string Blocks = "capacity = 1, when_full = 'block'";

    [TestCase("", "a 0 0 8; a 1 1 10; a 2 10 11")]
    [TestCase(", overtime = false", "a 0 0 8; a 1 1 12; a 2 12 13")]
    public void When_a_shift_shrinks_servers_finish_their_jobs_or_send_the_last_back(string keys, string visits) =>
        Assert.That(
            Visits("0,8 1,9 2,1", $"servers = {{ counts = [2, 1], until = [6, 30]{keys} }}"), Is.EqualTo(visits));

    [Test]
    public void Overtime_counts_as_time_on_duty()
    {
        // On duty for 2 of every 10, and then 3 of overtime.
        RunResult result = Run("0,5 10,1", "servers = { counts = [1, 0], until = [2, 10] }").Result;
        Assert.That(result.Value("a.utilization"), Is.EqualTo(6 / 11.0).Within(1e-12));
    }

    [TestCase("", "a 0 0 8; a 1 8 17; a 2 17 18")]
    [TestCase(", handover = true", "a 0 0 8; a 1 4 13; a 2 13 14")]
    public void At_a_handover_new_servers_start_and_the_old_only_finish(string keys, string visits) =>
        Assert.That(
            Visits("0,8 1,9 2,1", $"servers = {{ counts = [1, 1], until = [4, 30]{keys} }}"), Is.EqualTo(visits));

    [Test]
    public void A_server_that_has_handed_over_is_on_duty_until_it_finishes()
    {
        RunResult result = Run("0,8 1,1", "servers = { counts = [1, 1], until = [4, 40], handover = true }").Result;
        Assert.That(result.Value("a.utilization"), Is.EqualTo((8 + 1) / (40 + 4.0)).Within(1e-12));
    }

    [Test]
    public void A_server_that_has_handed_over_is_not_interrupted() =>
        Assert.That(
            Visits(
                "0,10,lo 5,3,lo 6,1",
                "preemptive = true, servers = { counts = [1, 1], until = [4, 40], handover = true }"),
            Is.EqualTo("a 0 0 10; a 5 5 9; a 6 6 7"));

    [Test]
    public void An_unlimited_shift_starts_all_jobs() =>
        Assert.That(
            Visits("0,5 1,6 2,7 4,1", "servers = { counts = [0, 'unlimited'], until = [3, 40] }"),
            Is.EqualTo("a 0 3 8; a 1 3 9; a 2 3 10; a 4 4 5"));

    [TestCase("evict", "a 0 0 10; a 1 - 1 dropped")]
    [TestCase("displace", "a 0 0 1 evicted; a 1 1 3")]
    public void Only_displacing_takes_the_place_of_a_job_in_service(string whenFull, string visits) =>
        Assert.That(Visits("0,10,lo 1,2", $"capacity = 1, when_full = '{whenFull}'"), Is.EqualTo(visits));

    [Test]
    public void A_waiting_job_is_displaced_before_one_in_service_and_an_equal_never() =>
        Assert.That(
            Visits("0,10,lo 1,5,lo 2,2 3,1 4,1", "capacity = 2, when_full = 'displace'"),
            Is.EqualTo("a 0 0 3 evicted; a 1 - 2 evicted; a 2 3 5; a 3 5 6; a 4 - 4 dropped"));

    [Test]
    public void The_shortest_line_has_the_fewest_waiting_then_a_free_server_and_is_then_the_first() =>
        Assert.That(
            Visits(
                "0,1 1,1 2,1 3,1 4,1 5,1", "routing = 'shortest-line', routes = ['b', 'c']",
                "service = 10", "service = 10, servers = 3"),
            Is.EqualTo("a 0 0 1, b 1 1 11; a 1 1 2, c 2 2 12; a 2 2 3, c 3 3 13; a 3 3 4, c 4 4 14; "
                + "a 4 4 5, b 5 11 21; a 5 5 6, c 6 12 22"));

    [Test]
    public void Shared_servers_follow_their_shifts() =>
        Assert.That(
            Visits("0,5 2,2", "discipline = 'ps', servers = { counts = [1, 0, 2], until = [4, 6, 40] }"),
            Is.EqualTo("a 0 0 8; a 2 2 7"));

    [TestCase("service = 'length', speed = 2", "a 0 0 4, b 4 4 6; a 2 4 10, b 10 10 13")]
    [TestCase("service = 1", "a 0 0 4, b 4 4 5; a 2 4 10, b 10 10 11")]
    public void A_logged_service_holds_for_the_first_visit_and_is_then_the_length(string b, string visits) =>
        Assert.That(Visits("0,4 2,6", "routes = { b = 1 }", b), Is.EqualTo(visits));

    [Test]
    public void Blocked_jobs_keep_their_servers_and_move_on_in_the_order_of_blocking()
    {
        (RunResult result, Row[] rows) =
            Run("0,1 1,4 2,1 4,1", "servers = 2, routes = { b = 1 }", $"{Blocks}, service = 6");
        Assert.That(
            Show(rows), Is.EqualTo("a 0 0 1, b 1 1 7; a 1 1 13, b 13 13 19; a 2 2 7, b 7 7 13; a 4 7 19, b 19 19 25"));
        Assert.That(result.Value("a.mean_blocked"), Is.EqualTo((8 + 4 + 11) / 4.0).Within(1e-9));
        Assert.That(result.Value("a.mean_wait"), Is.EqualTo(3 / 4.0).Within(1e-9));
    }

    [Test]
    public void A_job_on_its_way_has_its_place_and_one_from_outside_is_dropped() =>
        Assert.That(
            Visits("0,20 2,19", "servers = 2, delay = 3, routes = { b = 1 }", $"{Blocks}, service = 2, arrivals = 22"),
            Is.EqualTo("a 0 0 20, b 23 23 25; a 2 2 25, b 28 28 30; b 22 - 22 dropped"));

    [Test]
    public void A_job_that_goes_back_to_its_own_station_is_never_blocked() =>
        Assert.That(
            Visits("0,15 20,1", $"{Blocks}, routes = {{ a = 1 }}"),
            Is.EqualTo("a 0 0 15, a 15 15 30; a 20 - 20 dropped"));

    [Test]
    public void A_deadlock_names_its_time_and_its_cycle_but_not_what_waits_for_it()
    {
        string[] stations =
        [
            "routes = { b = 1 }",
            $"{Blocks}, service = 2, routes = {{ c = 1 }}",
            $"{Blocks}, service = 5, routes = {{ b = 1 }}",
        ];
        string? message = Assert.Throws<AgreedFailureException>(() => Run("0,1 2,2 4,1", stations))?.Message;
        Assert.That(message, Does.Contain("at time 8: deadlock").And.EndWith(": c -> b -> c"));
    }

    [Test]
    public void A_waiting_job_that_will_renege_averts_a_deadlock() =>
        Assert.That(
            Visits(
                "0,3 2,1,lo",
                "capacity = 2, when_full = 'block', patience = 5, classes.hi.routes = { b = 1 }, service = 1",
                $"{Blocks}, jobs = 1, service = 3, becomes = {{ lo = 1 }}, classes.lo.routes = {{ a = 1 }}"),
            Is.EqualTo("a 0 0 7, b 7 7 10, a 10 10 11; b 0 0 7, a 7 7 8; a 2 - 7 reneged"));

    [Test]
    public void An_urgent_job_evicts_the_last_that_waits_but_neither_an_equal_nor_one_in_service()
    {
        (RunResult result, Row[] rows) = Run(
            "0,9,lo 1,1,lo 2,1,lo 3,1,lo 4,1 5,1 7,1", "capacity = 3, when_full = 'evict'");
        Assert.That(Show(rows), Is.EqualTo(
            "a 0 0 9; a 1 - 5 evicted; a 2 - 4 evicted; a 3 - 3 dropped; a 4 9 10; a 5 10 11; a 7 - 7 dropped"));
        Assert.That((result.Value("a.hi.drops"), result.Value("a.lo.drops")), Is.EqualTo((1, 3)));
    }

    [Test]
    public void The_shortest_queue_counts_the_jobs_on_their_way_and_takes_the_first_of_equals() =>
        Assert.That(
            Visits(
                "0,1 1,1 3,1", "delay = 5, routing = 'shortest-queue', routes = ['c', 'b']",
                "service = 4", "service = 4"),
            Is.EqualTo("a 0 0 1, c 6 6 10; a 1 1 2, b 7 7 11; a 3 3 4, c 9 10 14"));

    [Test]
    public void A_choice_whose_chances_are_0_lets_all_jobs_leave() =>
        Assert.That(
            Visits("0,1 2,1", "routing = 'shortest-queue', routes = { b = 0 }", "service = 4"),
            Is.EqualTo("a 0 0 1; a 2 2 3"));

    [Test]
    public void A_job_changes_class_before_it_is_routed() =>
        Assert.That(
            Visits(
                "0,1 2,1,lo",
                "classes.hi = { becomes = { lo = 1 }, routes = { c = 1 } }, classes.lo.routes = { b = 1 }",
                "service = 1, classes.lo.service = 3",
                "service = 1"),
            Is.EqualTo("a 0 0 1, b 1 1 4; a 2 2 3, b 3 4 7"));

    [Test]
    public void An_impatient_job_goes_elsewhere_at_once_unless_its_turn_comes_just_then()
    {
        (RunResult result, Row[] rows) =
            Run("0,5 1,1 3,1", "patience = 2, on_renege = 'b', delay = 9, answer_within = 2", "service = 4");
        Assert.That(Show(rows), Is.EqualTo("a 0 0 5; a 1 - 3 reneged, b 3 3 7; a 3 5 6"));
        Assert.That(result.Value("a.service_level"), Is.EqualTo(2 / 3.0).Within(1e-12));
        Assert.That(result.Value("a.wait_probability"), Is.EqualTo(2 / 3.0).Within(1e-12));
        Assert.That(result.Value("mean_sojourn"), Is.EqualTo((5 + 6 + 3) / 3.0).Within(1e-9));
    }

    [TestCase("", "a 0 0 1, b 1 1 3, c 1 1 6, d 6 6 7; a 2 2 3, b 3 3 5, c 3 6 11, d 11 11 12")]
    [TestCase(", capacity = 1", "a 0 0 1, b 1 1 3, c 1 1 6, d 6 6 7; a 2 2 3, c 3 - 3 dropped, b 3 3 5")]
    [TestCase($", {Blocks}", "a 0 0 1, b 1 1 3, c 1 1 6, d 6 6 7; a 2 2 6, b 3 3 5, c 6 6 11, d 11 11 12")]
    public void A_join_waits_for_all_parts_and_a_fork_for_room(string keysOfC, string visits) =>
        Assert.That(
            Visits(
                "0,1 2,1", "fork = ['b', 'c']", "service = 2, routes = { d = 1 }",
                $"service = 5, routes = {{ d = 1 }}{keysOfC}", "service = 1, join = true"),
            Is.EqualTo(visits));

    [Test]
    public void A_job_stays_with_its_broken_server_which_also_fails_when_idle() =>
        Assert.That(
            Visits("0,7 14,1 20,1", "breakdowns = { every = 5, repair = 3 }"),
            Is.EqualTo("a 0 0 10; a 14 16 17; a 20 20 21"));

    [Test]
    public void An_urgent_job_that_came_during_a_repair_preempts_when_that_ends() =>
        Assert.That(
            Visits("0,7,lo 6,1", "preemptive = true, breakdowns = { every = 5, repair = 3 }"),
            Is.EqualTo("a 0 0 11; a 6 8 9"));

    [Test]
    public void An_urgent_job_that_came_during_overtime_preempts_when_that_ends() =>
        Assert.That(
            Visits("0,6,lo 1,9,lo 5,1", "preemptive = true, servers = { counts = [2, 1], until = [4, 40] }"),
            Is.EqualTo("a 0 0 6; a 1 1 11; a 5 6 7"));

    [Test]
    public void A_service_that_ends_with_its_shift_is_done_and_no_other_starts() =>
        Assert.That(
            Visits("0,4 2,1", "servers = { counts = [1, 0], every = 4, overtime = false }"),
            Is.EqualTo("a 0 0 4; a 2 8 9"));

    [TestCase(0, "a 0 0 25, b 25 - 25 dropped; b 25 25 27; a 30 30 31, b 31 31 33")]
    [TestCase(1, "a 0 0 24, b 25 25 27; b 25 - 25 dropped; a 30 30 31, b 32 32 34")]
    public void A_job_from_outside_comes_after_one_with_a_delay_and_before_one_without(int delay, string visits) =>
        Assert.That(
            Visits(
                $"0,{25 - delay} 30,1", $"delay = {delay}, routes = {{ b = 1 }}",
                "capacity = 1, service = 2, arrivals = 25"),
            Is.EqualTo(visits));

    [TestCase("1", "a 0 0 3, b 3 - 3 dropped; b 0 0 9; b 0 - 3 reneged")]
    [TestCase("{ counts = [1], every = 50 }", "a 0 0 3, b 3 - 6 reneged; b 0 0 9; b 0 - 3 reneged")]
    public void Only_in_a_plain_network_can_a_job_arrive_before_patience_runs_out(string servers, string visits)
    {
        using var study = new Study($$"""
            model = 'queueing'
            end = 40
            stations = [
                { name = 'a', jobs = 1, service = 3, routes = { b = 1 }, servers = {{servers}} },
                { name = 'b', jobs = 2, service = 9, capacity = 2, patience = 3 },
            ]
            """);
        Assert.That(Show(study.Record(new()).Rows).Split("; "), Is.EquivalentTo(visits.Split("; ")));
    }

    static string Visits(string log, params string[] stations) => Show(Run(log, stations).Rows);

    static string Show(Row[] rows)
    {
        IEnumerable<string> jobs = rows
            .OrderBy(row => (row.Arrival, row.Departure, row.Station))
            .GroupBy(row => row.Job)
            .OrderBy(job => (job.First().Arrival, job.First().Station))
            .Select(job => string.Join(", ", job.Select(Show)));
        return string.Join("; ", jobs);
    }

    static string Show(Row row) =>
        $"{row.Station} {row.Arrival} {(row.Start is { } start ? $"{start}" : "-")} {row.Departure}"
        + (row.Outcome == "served" ? "" : $" {row.Outcome}");

    /// <param name="log">A row without a class is of the class <c>hi</c>.</param>
    static (RunResult Result, Row[] Rows) Run(string log, params string[] stations)
    {
        const string Trace = "trace = { file = 'log.csv', column = 'time', service = 'work', class = 'kind' }, ";
        IEnumerable<string> tables =
            stations.Select((keys, index) => $"{{ name = '{"abcd"[index]}', {(index == 0 ? Trace : "")}{keys} }}");
        IEnumerable<string> rows = log.Split(' ').Select(row => row.EndsWith('o') ? $"{row}\n" : $"{row},hi\n");
        string scenario = "model = 'queueing'\nend = 40\nclasses = [{ name = 'hi' }, { name = 'lo', priority = 1 }]\n"
            + $"stations = [{string.Join(", ", tables)}]";
        using var study = new Study(scenario, ("log.csv", "time,work,kind\n" + string.Concat(rows)));
        return study.Record(new());
    }
}

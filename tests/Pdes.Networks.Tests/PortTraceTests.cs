namespace Pdes.Networks.Tests;

/// <summary>
/// Ports traced by hand. A byte takes 1 ms, and "x@10:60/1" is a packet x of 60 bytes and priority 1 that is made at
/// 10 ms. It has 100 bytes, priority 0 and goes to b unless it says otherwise, as in "x@10>c".
/// </summary>
public sealed class PortTraceTests
{
    const string OnePort = "links = [{ from = 'a', to = 'b' }]\n";

    [Test]
    public void A_packet_arrives_a_delay_after_its_last_bit_at_each_hop() => Assert.That(
        Fates("links = [{ from = 'a', to = 's', delay = 1 }, { from = 's', to = 'b', rate = 4000 }]", "x@0 y@0:50"),
        Is.EqualTo("x 1300, y 1400"));

    [Test]
    public void The_buffer_holds_the_whole_of_the_packet_being_sent_until_its_last_bit() => Assert.That(
        Fates($"{OnePort}buffer = 250", "w@0 x@10 y@99 small@99:50 z@100"),
        Is.EqualTo("y full 99, w 100, x 200, small 250, z 350"));

    [Test]
    public void Priority_goes_first_but_never_interrupts() => Assert.That(
        Fates($"{OnePort}scheduler = 'priority'", "low@0/2 lower@10/3 next@11/2 high@20 late@200"),
        Is.EqualTo("low 100, high 200, next 300, late 400, lower 500"));

    [Test]
    public void Deficit_round_robin_follows_its_weights() => Assert.That(
        Fates($"{OnePort}scheduler = 'drr'\nweights = [2, 1]", "o@0 a@1 b@2 c@3 d@4 x@5/1 y@6/1 z@7/1"),
        Is.EqualTo("o 100, a 200, b 300, x 400, c 500, d 600, y 700, z 800"));

    [Test]
    public void A_lane_keeps_the_deficit_that_its_packet_did_not_fit() => Assert.That(
        Fates($"{OnePort}scheduler = 'drr'", "o@0 a@1:60 b@2:60 c@3:60 x@5/1 y@6/1"),
        Is.EqualTo("o 100, a 160, x 260, b 320, c 380, y 480"));

    /// <summary>The first port may hold 300 beside 400 free, and the second then 200 beside 200.</summary>
    [Test]
    public void A_port_holds_at_most_alpha_times_the_free_shared_memory() => Assert.That(
        Fates(
            "links = [{ from = 'a', to = 'b' }, { from = 'a', to = 'c' }]\nshared_buffer = 600\nalpha = 1",
            "p@0 q@1 r@2 s@3 x@4>c y@5>c z@6>c again@204>c"),
        Is.EqualTo("s full 3, z full 6, p 100, x 104, q 200, y 204, r 300, again 304"));

    /// <summary>The means are 0, 50, 125, 212.5 and 306.25, and 0.6 after nine idle packet times.</summary>
    [Test]
    public void Red_drops_once_its_mean_passes_the_maximum_and_forgets_while_idle() => Assert.That(
        Fates(
            $"{OnePort}aqm = {{ kind = 'red', min = 200, max = 300, probability = 0, weight = 0.5 }}",
            "p@0 q@1 r@2 s@3 t@4 u@1300"),
        Is.EqualTo("t aqm 4, p 100, q 200, r 300, s 400, u 1400"));

    /// <summary>The wait reaches the target at 450 ms. The gaps between drops are the interval over root n.</summary>
    [Test]
    public void Codel_waits_an_interval_and_then_drops_ever_sooner()
    {
        using var trial = new Trial($$"""
            {{OnePort}}rate = 8000
            delay = 0
            end = 4.5
            aqm = { kind = 'codel', target = 0.2, interval = 1 }
            traffic = [{ from = 'a', to = 'b', size = 100, gap = 0.05 }]
            """);
        trial.Record();
        Assert.That(trial.Drops.Select(drop => drop.Ms("dropped")), Is.EqualTo([1450, 2450, 3250, 3750, 4250]));
    }

    /// <summary>The bucket starts with 200 bytes, and gains 25 between packets.</summary>
    [Test]
    public void A_policer_passes_its_burst_and_then_its_rate()
    {
        using var trial = new Trial($$"""
            {{OnePort}}rate = 8000
            delay = 0
            end = 3.45
            traffic = [{ from = 'a', to = 'b', size = 100, gap = 0.25, police = { rate = 800, burst = 200 } }]
            """);
        RunResult result = trial.Record();
        Assert.That(trial.Packets.Select(packet => packet.Number("number")), Is.EqualTo([0, 1, 4, 8, 12]));
        Assert.That((result.Value("policed"), result.Value("lost")), Is.EqualTo((8, 8)));
    }

    /// <summary>The direct link is down from 150 to 1,000 ms, and routes learn of both changes 200 ms late.</summary>
    [Test]
    public void A_failed_link_loses_what_is_on_it_until_routes_avoid_it() => Assert.That(
        Fates(
            """
            links = [{ from = 'a', to = 'b' }, { from = 'a', to = 'c' }, { from = 'c', to = 'b' }]
            failures = [{ from = 'b', to = 'a', at = 100.15, until = 101 }]
            reroute_after = 0.2
            """,
            "p@0 q@10 r@349 s@350 t@1199 u@1200"),
        Is.EqualTo("p 100, q link_down 150, r link_down 349, s 550, u 1300, t 1399"));

    [Test]
    public void A_packet_with_no_way_left_is_lost() => Assert.That(
        Fates($"{OnePort}failures = [{{ from = 'a', to = 'b', at = 100.5 }}]", "p@0 q@600"),
        Is.EqualTo("p 100, q no_route 600"));

    [TestCase("hops", 1100)]
    [TestCase("delay", 200)]
    [TestCase("weight", 700)]
    public void Routes_are_the_shortest_by_the_chosen_measure(string routing, int arrival) => Assert.That(
        Fates(
            $$"""
            routing = '{{routing}}'
            links = [
                { from = 'a', to = 'b', delay = 1, weight = 9 },
                { from = 'a', to = 'near', weight = 4 }, { from = 'near', to = 'b', weight = 4 },
                { from = 'a', to = 'cheap', weight = 1 }, { from = 'cheap', to = 'b', delay = 0.5, weight = 1 },
            ]
            """,
            "p@0"),
        Is.EqualTo($"p {arrival}"));

    /// <summary>Over the 1,000 ms that are measured it holds 200 bytes for 50, and 100 for 100.</summary>
    [Test]
    public void A_link_counts_only_what_falls_after_the_warmup([Values("fifo", "priority")] string scheduler)
    {
        using Trial trial = TrialOf($"{OnePort}buffer = 300\nscheduler = '{scheduler}'", "p@0 q@1 r@2 s@3");
        RunResult result = trial.Run(null, "warmup=100.15", "end=101.15");
        Row port = trial.Port("a", "b");
        string[] columns = ["utilization", "packets", "lost", "mean_queue", "max_queue"];
        Assert.That(columns.Select(port.Number), Is.EqualTo([0.15, 2, 0, 20, 200]).Within(1e-9));
        Assert.That(result.Value("hops"), Is.EqualTo(2));
    }

    [Test]
    public void The_example_of_a_discipline_serves_flows_in_turn()
    {
        using var trial = new Trial($$"""
            {{OnePort}}rate = 8000
            delay = 0
            end = 0.65
            scheduler = 'fair'
            traffic = [
                { name = 'greedy', from = 'a', to = 'b', size = 100, gap = 0.011 },
                { name = 'modest', from = 'a', to = 'b', size = 100, gap = 0.09 },
            ]
            """)
        { UsesPlugIns = true };
        trial.Record();
        Assert.That(string.Concat(trial.Packets.Select(packet => packet["name"][0])), Is.EqualTo("ggmgmg"));
    }

    /// <summary>Each packet is a stream whose only one falls 100 s after its start.</summary>
    static Trial TrialOf(string keys, string packets)
    {
        IEnumerable<string> tables =
            from packet in packets.Split(' ')
            let parts = packet.Split('@', ':', '/', '>')
            let size = packet.Contains(':', StringComparison.Ordinal) ? parts[2] : "100"
            let priority = packet.Contains('/', StringComparison.Ordinal) ? parts[^1] : "0"
            let to = packet.Contains('>', StringComparison.Ordinal) ? parts[^1] : "b"
            select $"{{ name = '{parts[0]}', from = 'a', to = '{to}', size = {size}, priority = {priority}, "
                + $"gap = 100, start = '{parts[1]}ms' }}";
        return new($"end = 150\ntick = 1e-3\nrate = 8000\ndelay = 0\n{keys}\ntraffic = [{string.Join(", ", tables)}]");
    }

    static string Fates(string keys, string packets)
    {
        using Trial trial = TrialOf(keys, packets);
        trial.Record();
        var arrivals = trial.Packets.Select(row => (What: row["name"], Time: row.Ms("arrived")));
        var drops = trial.Drops.Select(row => (What: $"{row["name"]} {row["cause"]}", Time: row.Ms("dropped")));
        var fates = arrivals.Concat(drops).OrderBy(fate => fate.Time);
        return string.Join(", ", fates.Select(fate => $"{fate.What} {fate.Time - 100_000}"));
    }
}

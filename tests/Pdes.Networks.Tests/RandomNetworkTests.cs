using Pdes.Contract;
using Pdes.Networks.Tests.Reference;
using Pdes.Partitioning;

namespace Pdes.Networks.Tests;

public sealed class RandomNetworkTests
{
    // What the plain simulator lacks: chance, equal paths, failures, AQM, CUBIC, plug-ins and held-back senders.
    const string Everything = """
        end = '30ms'
        warmup = '4ms'
        topology = { kind = 'leaf-spine', leaves = 3, spines = 2, hosts_per_leaf = 2 }
        rate = '200Mbps'
        delay = '20us'
        buffer = '20kB'
        ecn = '6kB'
        tcp = { min_rto = '2ms', initial_rto = '3ms' }
        failures = [{ from = 'leaf0', to = 'spine1', at = '9ms', until = '17ms' }]
        reroute_after = '1ms'
        links = [
            { from = 'leaf0', to = 'spine0', scheduler = 'drr', aqm = { kind = 'red', weight = 0.1 } },
            { from = 'leaf1', to = 'spine0', aqm = { kind = 'codel', target = '100us', interval = '1ms' } },
            { from = 'leaf2', to = 'spine1', scheduler = 'fair', shared_buffer = '30kB' },
        ]
        [[traffic]]
        load = 0.3
        transport = 'cubic'
        bytes = { dist = 'exponential', mean = '20kB' }
        [[traffic]]
        count = 2
        transport = 'vegas'
        bytes = 'unlimited'
        [[traffic]]
        name = 'bursts'
        count = 5
        priority = 1
        rate = '90Mbps'
        size = { dist = 'uniform', min = 64, max = 1500 }
        on = { dist = 'exponential', mean = '1ms' }
        off = { dist = 'exponential', mean = '2ms' }
        police = { rate = '50Mbps', burst = '9kB' }
        """;

    [Test]
    public void A_plain_simulator_agrees_packet_for_packet() => CompareWithPlain([.. Enumerable.Range(1, 30)]);

    [Test]
    [Explicit("It takes minutes.")]
    public void A_plain_simulator_agrees_on_many_more_networks() => CompareWithPlain([.. Enumerable.Range(31, 1000)]);

    [Test]
    [Category("Wide")]
    public void Random_networks_give_one_answer_under_every_protocol([Range(1, 3)] int seed)
    {
        using var trial = new Trial(new RandomNetwork(seed).Toml());
        CompareProtocols(trial, seed, leastGap: 40_000_000);
    }

    [Test]
    [Category("Wide")]
    public void Every_feature_at_once_gives_one_answer_under_every_protocol([Values("flow", "packet")] string ecmp)
    {
        using var trial = new Trial($"ecmp = '{ecmp}'\ntick = '1ns'\n{Everything}") { UsesPlugIns = true };
        CompareProtocols(trial, seed: ecmp.Length, leastGap: 3_000_000);
        string[] causes = ["full", "aqm", "policed", "link_down"];
        Assert.That(trial.Drops.Select(drop => drop["cause"]), Is.SupersetOf(causes));
    }

    [Test]
    public void A_run_that_is_resumed_on_other_ranks_equals_an_unbroken_one()
    {
        using var trial = new Trial(Everything) { UsesPlugIns = true };
        Protocol[] protocols = [.. new Applicability(trial.Load().Model).ExactProtocols];
        var store = new MemoryStore();
        RunResult? result = null;
        for (int leg = 1; leg <= 10; leg++)
        {
            var options = new RunOptions(protocols[leg % protocols.Length], (PartitionKind)(leg % 3));
            result = store.Run(() => trial.Load($"end={5 + 2.5 * leg}ms").Model, options, ranks: 1 + leg % 4);
        }

        RunResult unbroken = trial.Run();
        Assert.That(result!.Answer(), Is.EqualTo(unbroken.Answer()));
        Assert.That(RowsOf(result!), Is.EqualTo(RowsOf(unbroken)));

        static IEnumerable<string> RowsOf(RunResult run) => run.Map!.Links.Select(link => $"{link}");
    }

    static void CompareProtocols(Trial trial, int seed, long leastGap)
    {
        string reference = Outcome(new());
        foreach ((int index, Protocol protocol) in new Applicability(trial.Load().Model).ExactProtocols.Index())
        {
            var setup = new Setup(protocol, Ranks: 2 + (seed + index) % 3, (PartitionKind)((seed + index) % 3), seed)
            {
                More = new() { Arranger = () => new RestlessArranger(seed, leastGap) },
            };
            Assert.That(Outcome(setup), Is.EqualTo(reference), $"{setup}");
        }

        string Outcome(Setup setup) => string.Join<object>(
            '\n', [trial.Record(setup).Answer(), .. trial.Links, .. trial.Flows, .. trial.Drops, .. trial.Packets]);
    }

    static void CompareWithPlain(int[] seeds)
    {
        double compared = 0, retransmits = 0, timeouts = 0;
        foreach (int seed in seeds)
        {
            var spec = new RandomNetwork(seed);
            var plain = new PlainNetwork(spec);
            using var trial = new Trial(spec.Toml());
            trial.Record();
            IEnumerable<string> fates = trial.Packets
                .Select(row => Fate(row, "arrived", row["marked"] == "true" ? "marked" : "arrived"))
                .Concat(trial.Drops.Select(row => Fate(row, "dropped", $"dropped at {row["at"]}")));
            Assert.That(Before(plain.FirstTie, fates), Is.EqualTo(Before(plain.FirstTie, plain.Fates)), $"seed {seed}");
            if (plain.FirstTie < RandomNetwork.End) continue;
            compared++;

            Row[] flows = [.. trial.Flows.Where(flow => flow["transport"].Length > 0)];
            IEnumerable<string> times = flows.Where(flow => flow["fct"].Length > 0)
                .Select(flow => $"{flow["name"]} {flow.Ns("fct")}");
            Assert.That(times, Is.SubsetOf(plain.CompletionTimes.Select(time => $"t{time.Key} {time.Value}")));
            retransmits += flows.Sum(flow => flow.Number("retransmits"));
            timeouts += flows.Sum(flow => flow.Number("timeouts"));
        }

        Assert.That(compared, Is.AtLeast(0.9 * seeds.Length));
        Assert.That(retransmits > 500 && timeouts > 50, "The networks are too calm to try recovery.");

        static string[] Before(long time, IEnumerable<string> fates) =>
            [.. fates.Where(fate => string.CompareOrdinal(fate, $"{time:D10}") < 0).Order(StringComparer.Ordinal)];

        static string Fate(Row row, string time, string fate) =>
            $"{row.Ns(time):D10} {row["name"]} {row["kind"]} {row["number"]} {row["bytes"]} {row.Ns("created")} {fate}";
    }
}

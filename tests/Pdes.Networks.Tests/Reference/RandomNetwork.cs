using System.Text;

namespace Pdes.Networks.Tests.Reference;

/// <summary>One direction of a link. Times are in ns.</summary>
sealed record PortSpec(int From, int To, long Weight, long NsPerByte, long Delay)
{
    public long? Buffer { get; init; }

    public long? Ecn { get; init; }

    public string Scheduler { get; init; } = "fifo";
}

/// <param name="Transport">Null for a stream, which has a packet of <paramref name="Bytes"/> after each gap.</param>
sealed record TrafficSpec(int From, int To, int Priority, long Start, string? Transport, long Bytes, long Gap);

/// <summary>
/// Switches in a random graph, with hosts around them. Weights are distinct powers of two, so no two paths are equal,
/// and times are odd enough that two packets seldom reach a node at once.
/// </summary>
sealed class RandomNetwork
{
    public const long End = 600_000_000, MinRto = 20_000_000, InitialRto = 50_000_000;
    public const int Mss = 460, Header = 40;

    public static readonly int[] Weights = [3, 1, 2];

    readonly Random random;

    public RandomNetwork(int seed)
    {
        random = new(seed);
        int switches = random.Next(1, 6);
        int hosts = random.Next(2, 6);
        for (int node = 1; node < switches + hosts; node++) Link(node, random.Next(Math.Min(node, switches)), switches);
        for (int extra = 0; extra < switches / 2; extra++) Link(random.Next(switches), random.Next(switches), switches);
        for (int node = 0; node < switches; node++)
            if (random.Next(3) == 0) SharedBuffers[node] = random.Next(6_000, 20_000);

        for (int count = random.Next(2, 9); count > 0; count--)
        {
            int from = random.Next(hosts);
            int to = (from + random.Next(1, hosts)) % hosts;
            string? transport = Pick(null, "newreno", "dctcp");
            long bytes = transport is null ? random.Next(64, 900) : random.Next(1, 150_000);
            long start = random.Next(50_000_000);
            long gap = random.Next(500_000, 5_000_000);
            Traffic.Add(new(switches + from, switches + to, random.Next(3), start, transport, bytes, gap));
        }

        InitialWindow = random.Next(1, 12);
    }

    public List<PortSpec> Ports { get; } = [];

    public List<TrafficSpec> Traffic { get; } = [];

    /// <summary>By node. Its alpha is a half.</summary>
    public Dictionary<int, long> SharedBuffers { get; } = [];

    public int InitialWindow { get; }

    public string Toml()
    {
        var text = new StringBuilder($$"""
            end = '{{End}}ns'
            tick = '1ns'
            routing = 'weight'
            alpha = 0.5
            weights = [{{string.Join(", ", Weights)}}]
            [tcp]
            mss = {{Mss}}
            initial_window = {{InitialWindow}}
            min_rto = '{{MinRto}}ns'
            initial_rto = '{{InitialRto}}ns'

            """);
        foreach (PortSpec port in Ports) text.Append(TableOf(port));
        foreach ((int index, TrafficSpec traffic) in Traffic.Index()) text.Append(TableOf(traffic, index));
        return text.ToString();
    }

    static string TableOf(TrafficSpec traffic, int index)
    {
        string own = traffic.Transport is null
            ? $"size = {traffic.Bytes}\ngap = '{traffic.Gap}ns'"
            : $"bytes = {traffic.Bytes}\ntransport = '{traffic.Transport}'";
        return $"[[traffic]]\nname = 't{index}'\nfrom = {traffic.From}\nto = {traffic.To}\n"
            + $"priority = {traffic.Priority}\nstart = '{traffic.Start}ns'\n{own}\n";
    }

    string TableOf(PortSpec port) => $"""
        [[links]]
        from = {port.From}
        to = {port.To}
        weight = {port.Weight}
        rate = {8e9 / port.NsPerByte:R}
        delay = '{port.Delay}ns'
        buffer = {(object?)port.Buffer ?? "'unlimited'"}
        shared_buffer = {(SharedBuffers.TryGetValue(port.From, out long bytes) ? $"{bytes}" : "'unlimited'")}
        ecn = {(object?)port.Ecn ?? "'none'"}
        scheduler = '{port.Scheduler}'

        """;

    T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

    /// <summary>A host's own port has no limit, as the plain TCP is never held back.</summary>
    void Link(int one, int other, int switches)
    {
        if (one == other || Ports.Exists(port => port.From == one && port.To == other)) return;
        long weight = 1L << Ports.Count / 2;
        foreach ((int from, int to) in ((int, int)[])[(one, other), (other, one)])
        {
            long nsPerByte = from < switches ? random.Next(400, 2000) : random.Next(100, 700);
            Ports.Add(new(from, to, weight, nsPerByte, Delay: Pick(0, random.Next(3_000_000)))
            {
                Buffer = from < switches
                    ? Pick<long?>(null, random.Next(1_000, 4_000), random.Next(9_000) + 900)
                    : null,
                Ecn = Pick<long?>(null, random.Next(3_000)),
                Scheduler = Pick("fifo", "fifo", "priority", "drr"),
            });
        }
    }
}

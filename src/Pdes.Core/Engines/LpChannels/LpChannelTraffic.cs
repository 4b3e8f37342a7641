using static Pdes.Wording.Numerals;

namespace Pdes.Engines.LpChannels;

readonly record struct LpChannelCount(int From, int To, long Lookahead, long Nulls, long Events);

/// <summary>What went down each channel of a run. To users, as in Rizvi's paper, a channel is a "line".</summary>
sealed record LpChannelTraffic(LpChannelProtocol Protocol, LpChannelCount[] Counts, int ProcessCount, long Ticks)
    : Findings
{
    public static readonly Figure NullRequests = new("null_requests");

    public long Nulls => Counts.Sum(channel => channel.Nulls);

    /// <summary>Null messages over all messages on the channels.</summary>
    public double OverheadIndex => (double)Nulls / Math.Max(1, Nulls + Counts.Sum(channel => channel.Events));

    /// <summary>Rizvi's formula: each channel sends once in its lookahead, or in the period if longer.</summary>
    public double Predicted => Counts.Sum(channel => (double)Ticks / Math.Max(channel.Lookahead, Protocol.Period));

    public string Summary =>
        $"null messages: {Count(Nulls)} (the formula gives {Count(Predicted)}), {Number(NullsPerLp)} an LP, "
        + $"{Number(NullsPerChannel)} a line, overhead index {OverheadIndex:0.000}";

    public double NullsPerLp => (double)Nulls / Math.Max(1, ProcessCount);

    public double NullsPerChannel => (double)Nulls / Math.Max(1, Counts.Length);

    /// <summary>Collective.</summary>
    public static LpChannelTraffic Gather(
        LpChannelGraph graph, LpChannelProtocol protocol, int processCount, long ticks, ITransport transport)
    {
        LpChannelCount[] own = [.. graph.OutputById.Values.Select(CountOf)];
        IEnumerable<LpChannelCount> all = transport.Gather(MemoryMarshal.AsBytes(own.AsSpan()).ToArray())
            .SelectMany(bytes => MemoryMarshal.Cast<byte, LpChannelCount>(bytes).ToArray())
            .OrderBy(channel => channel.From)
            .ThenBy(channel => channel.To);
        return new(protocol, [.. all], processCount, ticks);
    }

    static LpChannelCount CountOf(LpChannelEnd end) => new(end.From, end.To, end.Lookahead, end.Nulls, end.Events);
}

using System.Runtime.InteropServices;
using System.Text.Json;
using Pdes.Contract;
using Pdes.Transport;
using static Pdes.Wording.Numerals;

namespace Pdes.Engines.LpChannels;

readonly record struct LpChannelCount(int From, int To, long Lookahead, long Nulls, long Events);

/// <summary>What went down each channel of a run. To users, as in Rizvi's paper, a channel is a "line".</summary>
sealed record LpChannelTraffic(LpChannelProtocol Protocol, LpChannelCount[] Counts, int ProcessCount, long Ticks)
    : Findings
{
    public static readonly Figure NullRequests = new("null_requests");

    const int MostListed = 10_000;

    public override string Name => "lines";

    public long Nulls => Counts.Sum(channel => channel.Nulls);

    /// <summary>Null messages over all messages on the channels.</summary>
    public double OverheadIndex => (double)Nulls / Math.Max(1, Nulls + Counts.Sum(channel => channel.Events));

    /// <summary>Rizvi's formula: each channel sends once in its lookahead, or in the period if longer.</summary>
    public double Predicted => Counts.Sum(channel => (double)Ticks / Math.Max(channel.Lookahead, Protocol.Period));

    public string Summary =>
        $"null messages: {Count(Nulls)} (the formula gives {Count(Predicted)}), {Number(NullsPerLp)} an LP, "
        + $"{Number(NullsPerChannel)} a line, overhead index {OverheadIndex:0.000}";

    double NullsPerLp => (double)Nulls / Math.Max(1, ProcessCount);

    double NullsPerChannel => (double)Nulls / Math.Max(1, Counts.Length);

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

    public override void WriteFields(Utf8JsonWriter json, Figures figures, TimeScale time)
    {
        json.WriteString("policy", Names.Kebab(Protocol.Policy));
        json.WriteNumber("count", Counts.Length);
        json.WriteNumber("predicted_null_messages", Predicted);
        json.WriteNumber("null_messages_per_lp", NullsPerLp);
        json.WriteNumber("null_messages_per_line", NullsPerChannel);
        json.WriteNumber("overhead_index", OverheadIndex);
        json.WriteObjects("by_lp", Counts.GroupBy(channel => channel.From).Take(MostListed), outputs =>
        {
            json.WriteNumber("lp", outputs.Key);
            json.WriteNumber("null_messages", outputs.Sum(channel => channel.Nulls));
        });
        json.WriteObjects("by_line", Counts.Take(MostListed), channel =>
        {
            json.WriteNumber("from", channel.From);
            json.WriteNumber("to", channel.To);
            json.WriteNumber("lookahead", time.ToTime(channel.Lookahead));
            json.WriteNumber("null_messages", channel.Nulls);
            json.WriteNumber("events", channel.Events);
        });
    }

    static LpChannelCount CountOf(LpChannelEnd end) => new(end.From, end.To, end.Lookahead, end.Nulls, end.Events);
}

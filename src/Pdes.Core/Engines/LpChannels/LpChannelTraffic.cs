using System.Runtime.InteropServices;
using Pdes.Transport;

namespace Pdes.Engines.LpChannels;

/// <summary>When an LP with a channel on every line sends null messages.</summary>
enum NullPolicy
{
    EveryAdvance,
    Frequency,
    OnDemand,
}

/// <param name="Period">Under <see cref="NullPolicy.Frequency"/>, the ticks that a promise must gain before it is sent.</param>
sealed record LineOptions(NullPolicy Policy, long Period = 0);

readonly record struct LpChannelCount(int From, int To, long Lookahead, long Nulls, long Events);

/// <summary>What went down each line of a run.</summary>
sealed record LpChannelTraffic(LineOptions Options, LpChannelCount[] Lines, int ProcessCount, long Ticks)
{
    public long Nulls => Lines.Sum(line => line.Nulls);

    /// <summary>Null messages over all messages on the lines.</summary>
    public double OverheadIndex => (double)Nulls / Math.Max(1, Nulls + Lines.Sum(line => line.Events));

    /// <summary>Rizvi's formula: each line sends once in its lookahead, or once in the period if that is longer.</summary>
    public double Predicted => Lines.Sum(line => (double)Ticks / Math.Max(line.Lookahead, Options.Period));

    /// <summary>Collective. The lines are complete only on rank 0.</summary>
    public static LpChannelTraffic Gather(LpChannelGraph graph, LineOptions options, int processCount, long ticks, ITransport transport)
    {
        LpChannelCount[] own = [.. graph.OutputById.Values.Select(line => new LpChannelCount(line.From, line.To, line.Lookahead, line.Nulls, line.Events))];
        byte[][] gathered = transport.Gather(MemoryMarshal.AsBytes(own.AsSpan()).ToArray());
        IEnumerable<LpChannelCount> all = gathered.SelectMany(bytes => MemoryMarshal.Cast<byte, LpChannelCount>(bytes).ToArray());
        return new(options, [.. all.OrderBy(line => line.From).ThenBy(line => line.To)], processCount, ticks);
    }
}

using System.Runtime.InteropServices;
using Pdes.Transport;

namespace Pdes.Protocols.Lines;

/// <summary>When an LP with a channel on every line sends null messages.</summary>
enum NullPolicy
{
    EveryAdvance,
    Frequency,
    OnDemand,
}

/// <param name="Period">Under <see cref="NullPolicy.Frequency"/>, the ticks that a promise must gain before it is sent.</param>
sealed record LineOptions(NullPolicy Policy, long Period = 0);

readonly record struct LineCount(int From, int To, long Lookahead, long Nulls, long Events);

/// <summary>What went down each line of a run.</summary>
sealed record LineTraffic(LineOptions Options, LineCount[] Lines, int ProcessCount, long Ticks)
{
    public long Nulls => Lines.Sum(line => line.Nulls);

    /// <summary>Null messages over all messages on the lines.</summary>
    public double OverheadIndex => (double)Nulls / Math.Max(1, Nulls + Lines.Sum(line => line.Events));

    /// <summary>Rizvi's formula: each line sends once in its lookahead, or once in the period if that is longer.</summary>
    public double Predicted => Lines.Sum(line => (double)Ticks / Math.Max(line.Lookahead, Options.Period));

    /// <summary>Collective. The lines are complete only on rank 0.</summary>
    public static LineTraffic Gather(LineGraph graph, LineOptions options, int processCount, long ticks, ITransport transport)
    {
        LineCount[] own = [.. graph.OutputById.Values.Select(line => new LineCount(line.From, line.To, line.Lookahead, line.Nulls, line.Events))];
        byte[][] gathered = transport.Gather(MemoryMarshal.AsBytes(own.AsSpan()).ToArray());
        IEnumerable<LineCount> all = gathered.SelectMany(bytes => MemoryMarshal.Cast<byte, LineCount>(bytes).ToArray());
        return new(options, [.. all.OrderBy(line => line.From).ThenBy(line => line.To)], processCount, ticks);
    }
}

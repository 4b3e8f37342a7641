namespace Pdes.Transport;

/// <summary>Messages on one tag never mix with those on another.</summary>
enum Tag
{
    Events,
    Control,
    Subset,
    Stop,
    State,
    Results,
    Renumbered,

    /// <summary>The reductions of <see cref="ITransport.Team"/>.</summary>
    Team,
}

enum Reduction
{
    Min,
    Sum,

    /// <summary>The sum over all lower ranks; zero on rank 0.</summary>
    SumBefore,
}

static class Reductions
{
    public static void Begin(this Reduction reduction, Span<long> results) =>
        results.Fill(reduction == Reduction.Min ? long.MaxValue : 0);

    public static void Fold(this Reduction reduction, Span<long> results, ReadOnlySpan<long> values)
    {
        for (int i = 0; i < results.Length; i++)
            results[i] = reduction == Reduction.Min ? Math.Min(results[i], values[i]) : results[i] + values[i];
    }
}

/// <summary>One rank's view of the others. No call blocks, and only that rank's thread may make one.</summary>
interface ITransport
{
    int Rank { get; }

    int Size { get; }

    /// <summary>For threads it may be a pretence, which the cores and the memory do not follow.</summary>
    HostMap Hosts { get; }

    int RanksOnHost { get; }

    /// <summary>The cores that the ranks on this host share.</summary>
    int Cores { get; }

    /// <summary>If so, a waiting rank must give up its core at once.</summary>
    bool IsCrowded => RanksOnHost > Cores;

    /// <summary>Sends a copy of any length. Messages from one rank to another keep their order on a tag.</summary>
    void Send(Tag tag, int to, ReadOnlySpan<byte> message);

    /// <summary>The message holds until the next call.</summary>
    bool TryReceive(Tag tag, out int from, out ReadOnlySpan<byte> message);

    /// <summary>Collective, element by element. One reduction may be under way at a time.</summary>
    void BeginReduce(Reduction reduction, ReadOnlySpan<long> values);

    bool TryEndReduce(Span<long> results);

    /// <summary>
    /// The first few ranks as a world with the quickest reductions to be had, for engines that meet all the time.
    /// The others may meanwhile wait in a reduction of this world. One team may be in use at a time.
    /// </summary>
    ITransport Team(int size) => new SubsetTransport(this, size, Tag.Team);

    /// <summary>
    /// Throws <see cref="RankFailedException"/> once another rank has failed, so that no wait lasts forever.
    /// </summary>
    void ThrowIfRankFailed();
}

/// <summary>The network has failed, through no fault of the model.</summary>
sealed class TransportException(string message) : Exception(message);

/// <summary>Another rank failed, for the reason in the message.</summary>
sealed class RankFailedException(string message) : Exception(message);

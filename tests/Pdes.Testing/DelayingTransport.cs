using Pdes.Transport;

namespace Pdes.Testing;

/// <summary>
/// Holds back each message and reduction for a seeded number of polls. Order is kept within a channel and
/// shuffled between channels, which is all that MPI promises.
/// </summary>
sealed class DelayingTransport(ITransport inner, int seed) : ITransport
{
    readonly Random random = new(seed * 1000 + inner.Rank);
    readonly Queue<(long Due, byte[] Message)>?[,] held =
        new Queue<(long, byte[])>?[Enum.GetValues<Tag>().Length, inner.Size];
    long polls, reductionDue;

    public int Rank => inner.Rank;

    public int Size => inner.Size;

    public HostMap Hosts => inner.Hosts;

    public int RanksOnHost => inner.RanksOnHost;

    public int Cores => inner.Cores;

    public bool IsCrowded => true;

    public void Send(Tag tag, int to, ReadOnlySpan<byte> message) => inner.Send(tag, to, message);

    public bool TryReceive(Tag tag, out int from, out ReadOnlySpan<byte> message)
    {
        polls++;
        while (inner.TryReceive(tag, out from, out message))
            (held[(int)tag, from] ??= new()).Enqueue((polls + Delay(), message.ToArray()));
        int first = random.Next(Size);
        for (int i = 0; i < Size; i++)
        {
            from = (first + i) % Size;
            if (held[(int)tag, from] is not { Count: > 0 } channel || channel.Peek().Due > polls) continue;
            message = channel.Dequeue().Message;
            return true;
        }

        return false;
    }

    public void BeginReduce(Reduction reduction, ReadOnlySpan<long> values)
    {
        reductionDue = polls + Delay();
        inner.BeginReduce(reduction, values);
    }

    public bool TryEndReduce(Span<long> results) => ++polls >= reductionDue && inner.TryEndReduce(results);

    public ITransport Team(int size) =>
        size == Size && Hosts.Count == 1 ? this : new SubsetTransport(this, size, Tag.Team);

    public void ThrowIfRankFailed() => inner.ThrowIfRankFailed();

    // Mostly short, and now and then long enough for many later messages to overtake.
    int Delay() => random.Next(10) == 0 ? random.Next(40) : random.Next(3);
}

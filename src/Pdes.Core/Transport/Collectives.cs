namespace Pdes.Transport;

/// <summary>Blocking exchanges that every rank calls in the same order. All of them yield while they wait.</summary>
/// <remarks>
/// The control tag is read from any sender, so each exchange over it ends with a barrier. That keeps
/// one exchange's messages from being taken for the next's.
/// </remarks>
static class Collectives
{
    /// <summary>Replaces <paramref name="values"/> by their reduction over the ranks.</summary>
    public static void Reduce(this ITransport transport, Reduction reduction, Span<long> values)
    {
        transport.BeginReduce(reduction, values);
        var backoff = new Backoff(transport);
        while (!transport.TryEndReduce(values)) backoff.Wait();
    }

    /// <summary>The first few ranks as a world of their own. It is no collective call.</summary>
    public static ITransport First(this ITransport world, int ranks) =>
        ranks < world.Size ? new SubsetTransport(world, ranks) : world;

    public static void Barrier(this ITransport transport) => transport.Reduce(Reduction.Min, [0]);

    /// <summary>Rank 0's value, on every rank.</summary>
    public static long FromRoot(this ITransport transport, long value) =>
        transport.Sum(transport.Rank == 0 ? value : 0);

    /// <summary>Rank 0's answer, on every rank.</summary>
    public static bool RootSays(this ITransport transport, bool answer) => transport.FromRoot(answer ? 1 : 0) != 0;

    /// <summary>Rank 0's message, on every rank.</summary>
    public static byte[] Broadcast(this ITransport transport, byte[] message)
    {
        if (transport.Rank > 0) message = transport.Receive(out _).ToArray();
        transport.PassDown(message);
        return message;
    }

    /// <summary>The same for a message whose length all ranks know, with nothing allocated.</summary>
    public static void BroadcastInPlace(this ITransport transport, Span<byte> message)
    {
        if (transport.Rank > 0) transport.Receive(out _).CopyTo(message);
        transport.PassDown(message);
    }

    /// <summary>On rank 0, every rank's message in rank order. Elsewhere, none.</summary>
    public static byte[][] Gather(this ITransport transport, byte[] message)
    {
        byte[][] messages = transport.Rank == 0 ? new byte[transport.Size][] : [];
        if (transport.Rank == 0) messages[0] = message;
        else transport.Send(Tag.Control, 0, message);
        for (int received = 1; received < messages.Length; received++)
        {
            ReadOnlySpan<byte> theirs = transport.Receive(out int from);
            messages[from] = theirs.ToArray();
        }

        transport.Barrier();
        return messages;
    }

    /// <summary>Waits for the next control message.</summary>
    public static ReadOnlySpan<byte> Receive(this ITransport transport, out int from)
    {
        var backoff = new Backoff(transport);
        ReadOnlySpan<byte> message;
        while (!transport.TryReceive(Tag.Control, out from, out message)) backoff.Wait();
        return message;
    }

    /// <summary>A binary tree, so that rank 0 does not send to every rank of a large cluster.</summary>
    static void PassDown(this ITransport transport, ReadOnlySpan<byte> message)
    {
        for (int child = 2 * transport.Rank + 1; child <= 2 * transport.Rank + 2 && child < transport.Size; child++)
            transport.Send(Tag.Control, child, message);
        transport.Barrier();
    }
}

using System.Buffers;

namespace Pdes.Transport.Mpi;

/// <summary>
/// One rank's messages of one tag to and from the ranks of its host, each of which has a ring as its inbox. What does
/// not fit a ring at once waits here, so that sending never blocks.
/// </summary>
/// <param name="inboxes">By rank; null for those on other hosts.</param>
sealed class SharedPost(int rank, SharedRing?[] inboxes)
{
    readonly SharedRing inbox = inboxes[rank]!;
    readonly Queue<Piece>?[] backlogs = new Queue<Piece>?[inboxes.Length];
    readonly List<int> delayedReceivers = [];
    readonly Stack<byte[]> spareBuffers = new();

    // By sender, the pieces so far of a long message.
    readonly ArrayBufferWriter<byte>?[] partial = new ArrayBufferWriter<byte>?[inboxes.Length];

    public bool Reaches(int receiver) => inboxes[receiver] is not null;

    public void Send(int to, ReadOnlySpan<byte> message)
    {
        SharedRing ring = inboxes[to]!;
        SendBacklog();
        do
        {
            ReadOnlySpan<byte> piece = message[..Math.Min(message.Length, ring.LongestPiece)];
            message = message[piece.Length..];
            bool mustQueue = backlogs[to] is { Count: > 0 };
            if (mustQueue || !ring.TryWrite(rank, piece, message.IsEmpty)) Delay(to, piece, message.IsEmpty);
        }
        while (!message.IsEmpty);
    }

    /// <summary>The message holds until the next call.</summary>
    public bool TryReceive(out int from, out ReadOnlySpan<byte> message)
    {
        while (inbox.TryRead(out from, out message, out bool isLast))
        {
            if (isLast && partial[from] is not { WrittenCount: > 0 }) return true;
            ArrayBufferWriter<byte> whole = partial[from] ??= new();
            whole.Write(message);
            if (!isLast) continue;
            message = whole.WrittenSpan;
            whole.ResetWrittenCount();
            return true;
        }

        return false;
    }

    /// <summary>Every wait must call it, as the rank that is waited for may lack just such a message.</summary>
    public void SendBacklog()
    {
        for (int index = delayedReceivers.Count - 1; index >= 0; index--)
            if (TrySendBacklog(delayedReceivers[index])) delayedReceivers.RemoveAt(index);
    }

    bool TrySendBacklog(int to)
    {
        Queue<Piece> backlog = backlogs[to]!;
        while (backlog.TryPeek(out Piece piece))
        {
            if (!inboxes[to]!.TryWrite(rank, piece.Buffer.AsSpan(0, piece.Length), piece.IsLast)) return false;
            spareBuffers.Push(backlog.Dequeue().Buffer);
        }

        return true;
    }

    void Delay(int to, ReadOnlySpan<byte> piece, bool isLast)
    {
        Queue<Piece> backlog = backlogs[to] ??= new();
        if (backlog.Count == 0) delayedReceivers.Add(to);
        if (!spareBuffers.TryPop(out byte[]? buffer) || buffer.Length < piece.Length)
            buffer = new byte[Math.Max(piece.Length, Kernel.HostRelay.BundleBytes)];
        piece.CopyTo(buffer);
        backlog.Enqueue(new(buffer, piece.Length, isLast));
    }

    readonly record struct Piece(byte[] Buffer, int Length, bool IsLast);
}

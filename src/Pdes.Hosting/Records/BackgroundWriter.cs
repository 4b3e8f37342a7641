namespace Pdes.Hosting.Records;

/// <summary>
/// Collects bytes, and passes each full buffer on in another thread, so that a run does not wait for the disk.
/// </summary>
/// <param name="write">
/// Called for one buffer at a time, in order, and for the first in the caller's thread. What it throws in the other
/// comes out of a later call.
/// </param>
sealed class BackgroundWriter(Action<ReadOnlyMemory<byte>> write)
{
    const int BufferBytes = 1 << 20, Buffers = 8;

    readonly Queue<(Task Writing, byte[] Buffer)> underWay = new();
    Task latest = Task.CompletedTask;
    byte[] buffer = new byte[BufferBytes];
    int buffered;
    bool hasWritten;

    [MethodImpl(AggressiveInlining)]
    public void Append(ReadOnlySpan<byte> bytes)
    {
        while (bytes.Length > BufferBytes - buffered)
        {
            int fitting = BufferBytes - buffered;
            bytes[..fitting].CopyTo(buffer.AsSpan(buffered));
            bytes = bytes[fitting..];
            buffered = BufferBytes;
            if (hasWritten) PassOn();
            else Flush();
        }

        bytes.CopyTo(buffer.AsSpan(buffered));
        buffered += bytes.Length;
    }

    /// <summary>Returns once all has been written.</summary>
    public void Flush()
    {
        latest.GetAwaiter().GetResult();
        write(buffer.AsMemory(0, buffered));
        buffered = 0;
        hasWritten = true;
    }

    /// <summary>Waits for the other thread, whatever has become of its writes.</summary>
    public void Abandon() => latest.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();

    void PassOn()
    {
        byte[] full = buffer;
        latest = latest.ContinueWith(WriteAfter, TaskScheduler.Default);
        underWay.Enqueue((latest, full));
        buffered = 0;
        buffer = underWay.Count < Buffers && !underWay.Peek().Writing.IsCompleted ? new byte[BufferBytes] : Oldest();

        void WriteAfter(Task before)
        {
            before.GetAwaiter().GetResult();
            write(full);
        }
    }

    byte[] Oldest()
    {
        (Task writing, byte[] written) = underWay.Dequeue();
        writing.GetAwaiter().GetResult();
        return written;
    }
}

using System.Diagnostics;

namespace Pdes.Transport;

/// <summary>One wait for other ranks: it spins only while cores are plenty, then yields, and sleeps once the wait is long.</summary>
struct Backoff(ITransport transport)
{
    const int Spins = 200;
    static readonly long Millisecond = Stopwatch.Frequency / 1000;

    [ThreadStatic]
    static long waitedTicks;

    int polls;
    long began, last;

    /// <summary>All the time that this thread has spent in waits.</summary>
    public static double WaitedSeconds => (double)waitedTicks / Stopwatch.Frequency;

    public void Wait()
    {
        if (polls++ == 0) began = last = Stopwatch.GetTimestamp();
        if (polls < Spins && !transport.IsCrowded)
        {
            Thread.SpinWait(1);
        }
        else
        {
            transport.ThrowIfRankFailed();
            if (last - began < (transport.IsCrowded ? 2 : 20) * Millisecond) Thread.Yield();
            else Thread.Sleep(1);
        }

        long now = Stopwatch.GetTimestamp();
        waitedTicks += now - last;
        last = now;
    }

    public void Reset() => polls = 0;
}

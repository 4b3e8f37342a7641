using System.Diagnostics;

namespace Pdes.Transport;

/// <summary>
/// One wait for other ranks: it spins only while cores are plenty, then yields, and then naps. Naps grow with the wait,
/// so a short one ends promptly and a rank with no part in a run leaves the cores alone.
/// </summary>
partial struct Backoff(ITransport transport)
{
    const int Spins = 200, NapsPerWait = 32;

    // In microseconds.
    const int NapForYield = 10, ShortestNap = 300, LongestNap = 10_000, CrowdedPatience = 2000, Patience = 20_000;

    [ThreadStatic]
    static long waitedTicks;

    [ThreadStatic]
    static Contention contention;

    int polls;
    long began, last;

    /// <summary>All the time that this thread has spent in waits.</summary>
    public static double WaitedSeconds => (double)waitedTicks / Stopwatch.Frequency;

    public void Wait()
    {
        if (polls == 0)
        {
            began = Stopwatch.GetTimestamp();
            last = began;
        }

        polls++;
        if (polls < Spins && !transport.IsCrowded)
        {
            Thread.SpinWait(1);
        }
        else
        {
            transport.ThrowIfRankFailed();
            double waited = Stopwatch.GetElapsedTime(began, last).TotalMicroseconds;
            if (waited < (transport.IsCrowded ? CrowdedPatience : Patience)) GiveWay();
            else Nap((int)Math.Clamp(waited / NapsPerWait, ShortestNap, LongestNap));
        }

        long now = Stopwatch.GetTimestamp();
        waitedTicks += now - last;
        last = now;
    }

    public void Reset() => polls = 0;

    // Windows has no nap short enough to stand in for a yield.
    static void GiveWay()
    {
        long now = Stopwatch.GetTimestamp();
        if (contention.HoldsAt(now) && !OperatingSystem.IsWindows())
        {
            Nap(NapForYield);
            return;
        }

        Thread.Yield();
        contention.NoteYield(now, Stopwatch.GetTimestamp());
    }

    // .NET sleeps for whole milliseconds, and a collective passes through several sleeping ranks in turn.
    static void Nap(int microseconds)
    {
        if (OperatingSystem.IsWindows()) Thread.Sleep(1 + microseconds / 1000);
        else _ = Sleep((uint)microseconds);
    }

    [LibraryImport("libc", EntryPoint = "usleep")]
    private static partial int Sleep(uint microseconds);
}

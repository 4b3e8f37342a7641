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
    static Contention contention;

    int polls;
    long began, last;
    long otherwiseSpent;

    public void Wait()
    {
        ref TimeSheet sheet = ref TimeSheet.OfThread;
        if (polls == 0)
        {
            began = Stopwatch.GetTimestamp();
            last = began;
            otherwiseSpent = sheet.Messages + sheet.Extra;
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

        // The caller may have handled messages between its polls.
        long now = Stopwatch.GetTimestamp();
        sheet.Waiting += now - last - (sheet.Messages + sheet.Extra - otherwiseSpent);
        otherwiseSpent = sheet.Messages + sheet.Extra;
        last = now;
    }

    /// <summary>
    /// For a wait that may well be long, in which a rank should leave its core alone from the start. Naps are shortest
    /// near the time at which the wait is expected to end.
    /// </summary>
    /// <param name="since">The time stamp at which the wait began.</param>
    public readonly void Doze(long since, TimeSpan expected)
    {
        transport.ThrowIfRankFailed();
        long now = Stopwatch.GetTimestamp();
        double ahead = (expected - Stopwatch.GetElapsedTime(since, now)).TotalMicroseconds;
        Nap((int)Math.Clamp(Math.Abs(ahead) / NapsPerWait, NapForYield, LongestNap));
        TimeSheet.OfThread.Waiting += Stopwatch.GetTimestamp() - now;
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

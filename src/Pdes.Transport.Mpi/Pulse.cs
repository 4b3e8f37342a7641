namespace Pdes.Transport.Mpi;

/// <summary>
/// MPI waits for ever on a cut link, and a rank cannot tell that from a neighbour that is busy. So ranks send each
/// other a beat now and then, and give up on one that falls silent. In a large world only rank 0 and each other rank
/// listen to one another.
/// </summary>
/// <remarks>
/// Silence is measured in this rank's own beats and not by the clock, which runs on while a job is suspended.
/// </remarks>
sealed class Pulse(int rank, int size, double timeOutSeconds)
{
    const int BeatsPerTimeOut = 5, LargestFullMesh = 64;

    readonly int[] unansweredBeats = new int[size];
    long lastBeat = Environment.TickCount64;

    public int[] Peers { get; } = [.. Enumerable.Range(0, size).Where(other => ArePeers(rank, other, size))];

    /// <summary>To each peer.</summary>
    public long BeatsSent { get; private set; }

    /// <summary>From all peers.</summary>
    public long BeatsHeard { get; private set; }

    public bool IsStopped { get; set; }

    /// <summary>All ranks must change it together, as it also sets the pace of their beats.</summary>
    public double TimeOutSeconds { get; set; } = timeOutSeconds;

    public bool IsDue => !IsStopped && Environment.TickCount64 - lastBeat > TimeOutSeconds * (1000 / BeatsPerTimeOut);

    public void NoteHeard(int from)
    {
        unansweredBeats[from] = 0;
        BeatsHeard++;
    }

    /// <exception cref="TransportException">A peer has been silent for too long.</exception>
    public void NoteSent()
    {
        lastBeat = Environment.TickCount64;
        BeatsSent++;
        foreach (int peer in Peers)
        {
            unansweredBeats[peer]++;
            if (unansweredBeats[peer] <= BeatsPerTimeOut) continue;
            IsStopped = true;
            throw new TransportException($"it has heard nothing from rank {peer} for {TimeOutSeconds} s, "
                + "so a link or a host is down. If that rank is only busy, raise --link-timeout.");
        }
    }

    static bool ArePeers(int one, int other, int size) =>
        other != one && (size <= LargestFullMesh || one == 0 || other == 0);
}

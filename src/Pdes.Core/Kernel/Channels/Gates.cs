namespace Pdes.Kernel;

/// <summary>
/// The way from one rank to another through the <em>gates</em> of their hosts. For each other host, one rank is a
/// host's gate. Where more flows between two hosts than one message holds, they have several <em>lanes</em> with gates
/// of their own, so that one rank does not do all the sending.
/// </summary>
sealed class Gates(HostMap hosts, int rank, int hostsReached)
{
    readonly int ownHost = hosts.HostOf(rank);
    long bytes;
    long rounds;
    bool hasSentInRound;
    int lanes = 1;

    /// <summary>The one that this rank's own parcels take.</summary>
    public int OwnLane { get; private set; }

    int RanksHere => hosts.RanksOn(ownHost).Length;

    public bool IsNeighbour(int other) => hosts.HostOf(other) == ownHost;

    public int NextStepTo(int receiver, int lane)
    {
        int there = hosts.HostOf(receiver);
        if (there == ownHost) return receiver;
        int ownGate = GateOf(ownHost, facing: there, lane);
        return rank == ownGate ? GateOf(there, facing: ownHost, lane) : ownGate;
    }

    /// <summary>This rank has sent so many bytes to another host.</summary>
    public void NoteSent(int length)
    {
        bytes += length;
        hasSentInRound = true;
    }

    /// <summary>The gates are sending what they have gathered.</summary>
    public void EndRound()
    {
        if (hasSentInRound) rounds++;
        hasSentInRound = false;
    }

    /// <summary>
    /// Takes this rank's recent traffic for that of all on its host. Returns whether its lane has changed.
    /// </summary>
    public bool Review()
    {
        if (rounds == 0 || hostsReached == 0) return false;
        long bundles = bytes / rounds * RanksHere / hostsReached / HostRelay.BundleBytes;
        int wanted = (int)Math.Clamp(bundles, 1, Math.Max(1, RanksHere / hostsReached));
        bytes = 0;
        rounds = 0;
        if (wanted <= lanes && 2 * wanted > lanes) return false;

        lanes = wanted;
        int before = OwnLane;
        OwnLane = hosts.RanksOn(ownHost).IndexOf(rank) % lanes;
        return OwnLane != before;
    }

    int GateOf(int host, int facing, int lane)
    {
        ReadOnlySpan<int> members = hosts.RanksOn(host);
        int gatesPerLane = Math.Min(hosts.Count - 1, members.Length - 1);
        return members[(facing + lane * gatesPerLane) % members.Length];
    }
}

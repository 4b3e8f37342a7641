namespace Pdes.Kernel;

/// <summary>
/// Gathers all that one host's ranks send to another host. Each host has a <em>gate</em> for each other host, which is
/// one of its ranks, and a parcel goes from its sender through the two gates to its receiver. Parcels for the same next
/// rank travel as one bundle. Two ranks always have the same route, so their parcels keep their order.
/// </summary>
sealed class HostRelay(Channels channels, ITransport transport) : Courier(channels, transport)
{
    /// <summary>So that a full parcel fits with its label.</summary>
    public const int BundleBytes = Channels.ParcelBytes + Label.Bytes;

    // The two further steps are worth it once they save this share of the messages between hosts.
    const int ChannelsPerPairOfHosts = 3;

    readonly Bundle[] bundles = new Bundle[transport.Size];

    // The ranks that may have a bundle waiting for them.
    readonly List<int> neighbours = [];
    readonly List<int> gatesElsewhere = [];

    /// <summary>Collective. Whether many channels join the same two hosts.</summary>
    public static bool Pays(ITransport transport, ReadOnlySpan<int> receivers)
    {
        HostMap hosts = transport.Hosts;
        if (!hosts.HasTwoLevels) return false;

        int[] reached = Array.ConvertAll(receivers.ToArray(), hosts.HostOf);
        int[] others = Array.FindAll(reached, host => host != hosts.HostOf(transport.Rank));
        long channels = transport.Sum<long>(others.Length);
        byte[][] byRank = transport.Gather(MemoryMarshal.AsBytes<int>([.. others.Distinct()]).ToArray());
        HashSet<(int From, int To)> pairs = [];
        foreach ((int rank, byte[] packed) in byRank.Index())
            foreach (int host in MemoryMarshal.Cast<byte, int>(packed)) pairs.Add((hosts.HostOf(rank), host));
        return transport.RootSays(channels > 0 && channels >= ChannelsPerPairOfHosts * pairs.Count);
    }

    public override void Send(int to, ReadOnlySpan<byte> parcel) => PassOn(new(Rank, to, parcel.Length), parcel);

    public override void Open(int from, ReadOnlySpan<byte> message)
    {
        while (!message.IsEmpty)
        {
            Label label = MemoryMarshal.Read<Label>(message);
            ReadOnlySpan<byte> parcel = message.Slice(Label.Bytes, label.Length);
            if (label.To == Rank) Channels.Take(label.From, parcel);
            else PassOn(label, parcel);
            message = message[(Label.Bytes + label.Length)..];
        }
    }

    public override void Dispatch(bool toOtherHostsToo)
    {
        SendBundles(neighbours);
        if (toOtherHostsToo) SendBundles(gatesElsewhere);
    }

    void PassOn(Label label, ReadOnlySpan<byte> parcel)
    {
        int next = NextStepTo(label.To);
        ref Bundle bundle = ref bundles[next];
        int needed = Label.Bytes + parcel.Length;
        if (bundle.Length + needed > BundleBytes) SendBundle(next);
        if (bundle.Bytes is null || bundle.Bytes.Length < needed) bundle.Bytes = new byte[Math.Max(BundleBytes, needed)];
        if (!bundle.IsListed) (Hosts.HostOf(next) == Hosts.HostOf(Rank) ? neighbours : gatesElsewhere).Add(next);
        bundle.IsListed = true;

        Span<byte> room = bundle.Bytes.AsSpan(bundle.Length, needed);
        MemoryMarshal.Write(room, label);
        parcel.CopyTo(room[Label.Bytes..]);
        bundle.Length += needed;
    }

    int NextStepTo(int receiver)
    {
        int here = Hosts.HostOf(Rank);
        int there = Hosts.HostOf(receiver);
        if (here == there) return receiver;
        int ownGate = GateOf(here, facing: there);
        return Rank == ownGate ? GateOf(there, facing: here) : ownGate;
    }

    int GateOf(int host, int facing) => Hosts.RanksOn(host)[facing % Hosts.RanksOn(host).Length];

    void SendBundles(List<int> ranks)
    {
        foreach (int rank in ranks)
        {
            SendBundle(rank);
            bundles[rank].IsListed = false;
        }

        ranks.Clear();
    }

    void SendBundle(int to)
    {
        ref Bundle bundle = ref bundles[to];
        if (bundle.Length > 0) Transmit(to, bundle.Bytes.AsSpan(0, bundle.Length));
        bundle.Length = 0;
    }

    /// <summary>What stands in front of each parcel in a bundle.</summary>
    readonly record struct Label(int From, int To, int Length)
    {
        // A multiple of 8, as the parcel holds structs.
        public const int Bytes = 16;
    }

    record struct Bundle(byte[]? Bytes, int Length, bool IsListed);
}

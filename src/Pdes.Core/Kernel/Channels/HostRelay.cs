using System.Buffers;

namespace Pdes.Kernel;

/// <summary>
/// Gathers all that one host's ranks send to another host. A parcel goes from its sender through the two hosts'
/// <see cref="Gates"/> to its receiver, and parcels for the same next rank travel as one bundle. The route of two ranks
/// changes only while nothing is on it, so their parcels keep their order.
/// </summary>
sealed class HostRelay(Channels channels, ITransport transport) : Courier(channels, transport)
{
    /// <summary>So that a full parcel fits with its label.</summary>
    public const int BundleBytes = Channels.ParcelBytes + Label.Bytes;

    // The two further steps are worth it once they save this share of the messages between hosts.
    const int ChannelsPerPairOfHosts = 3;

    readonly Gates gates = new(transport.Hosts, transport.Rank, HostsReached(transport, channels.Receivers).Length);
    readonly Bundle[] bundles = new Bundle[transport.Size];

    // The ranks that may have a bundle waiting for them.
    readonly List<int> neighbours = [];
    readonly List<int> gatesElsewhere = [];

    // This rank's parcels for a new lane, until a drain has emptied the old one.
    readonly ArrayBufferWriter<byte> held = new();
    bool isChangingLane;

    /// <summary>Collective. Whether many channels join the same two hosts.</summary>
    public static bool Pays(ITransport transport, ReadOnlySpan<int> receivers)
    {
        HostMap hosts = transport.Hosts;
        if (!hosts.HasTwoLevels) return false;

        int channelsFromHere = receivers.ToArray().Count(rank => !hosts.AreNeighbours(rank, transport.Rank));
        long channels = transport.Sum<long>(channelsFromHere);
        byte[][] byRank = transport.Gather([.. MemoryMarshal.AsBytes<int>(HostsReached(transport, receivers))]);
        HashSet<(int From, int To)> pairs = [];
        foreach ((int rank, byte[] packed) in byRank.Index())
            foreach (int host in MemoryMarshal.Cast<byte, int>(packed)) pairs.Add((hosts.HostOf(rank), host));
        return transport.RootSays(channels > 0 && channels >= ChannelsPerPairOfHosts * pairs.Count);
    }

    public override void Send(int to, ReadOnlySpan<byte> parcel)
    {
        var label = new Label(Rank, to, gates.OwnLane, parcel.Length);
        if (!gates.IsNeighbour(to)) gates.NoteSent(Label.Bytes + parcel.Length);
        if (!isChangingLane)
        {
            PassOn(label, parcel);
            return;
        }

        held.Write(MemoryMarshal.AsBytes<Label>([label]));
        held.Write(parcel);
    }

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
        if (!toOtherHostsToo) return;
        SendBundles(gatesElsewhere);
        gates.EndRound();
    }

    public override void NoteDrainBegun() => isChangingLane = gates.Review();

    public override void NoteDrainEnded()
    {
        isChangingLane = false;
        Open(Rank, held.WrittenSpan);
        held.ResetWrittenCount();
    }

    static int[] HostsReached(ITransport transport, ReadOnlySpan<int> receivers)
    {
        HashSet<int> reached = [];
        foreach (int rank in receivers) reached.Add(transport.Hosts.HostOf(rank));
        reached.Remove(transport.Hosts.HostOf(transport.Rank));
        return [.. reached];
    }

    void PassOn(Label label, ReadOnlySpan<byte> parcel)
    {
        int next = gates.NextStepTo(label.To, label.Lane);
        ref Bundle bundle = ref bundles[next];
        int needed = Label.Bytes + parcel.Length;
        if (bundle.Length + needed > BundleBytes) SendBundle(next);
        if ((bundle.Bytes?.Length ?? 0) < needed) bundle.Bytes = new byte[Math.Max(BundleBytes, needed)];
        if (!bundle.IsListed) (gates.IsNeighbour(next) ? neighbours : gatesElsewhere).Add(next);
        bundle.IsListed = true;

        Span<byte> room = bundle.Bytes.AsSpan(bundle.Length, needed);
        MemoryMarshal.Write(room, label);
        parcel.CopyTo(room[Label.Bytes..]);
        bundle.Length += needed;
    }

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
    readonly record struct Label(int From, int To, int Lane, int Length)
    {
        // A multiple of 8, as the parcel holds structs.
        public const int Bytes = 16;
    }

    record struct Bundle(byte[]? Bytes, int Length, bool IsListed);
}

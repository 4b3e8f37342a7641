namespace Pdes.Networks.Tests.Reference;

sealed class PlainPort(PortSpec spec, long largestPacket, PlainNetwork network)
{
    readonly List<PlainPacket> waiting = [];

    // Of deficit round robin: the priorities in turn, and whether the first has had its quantum.
    readonly List<int> turns = [];
    readonly long[] deficits = new long[RandomNetwork.Weights.Length];
    bool hasQuantum;
    PlainPacket? sending;

    public PortSpec Spec => spec;

    public long Bytes => waiting.Sum(packet => packet.Bytes) + (sending?.Bytes ?? 0);

    public void Take(PlainPacket packet)
    {
        packet.IsMarked |= packet.CanBeMarked && Bytes > spec.Ecn;
        waiting.Add(packet);
        if (!turns.Contains(PriorityOf(packet))) turns.Add(PriorityOf(packet));
        if (sending is null) SendNext();
    }

    int PriorityOf(PlainPacket packet) => network.Spec.Traffic[packet.Traffic].Priority;

    void SendNext()
    {
        sending = waiting is [] ? null : Choose();
        if (sending is not { } packet) return;
        waiting.RemoveAt(waiting.FindIndex(other => ReferenceEquals(other, packet)));
        long sentAt = network.Now + packet.Bytes * spec.NsPerByte;
        network.At(sentAt, SendNext, rank: -1);
        network.At(sentAt + spec.Delay, () => network.Reach(spec.To, packet, over: spec));
    }

    PlainPacket Choose() => spec.Scheduler switch
    {
        "priority" => waiting.MinBy(PriorityOf)!,
        "drr" => ChooseInTurn(),
        _ => waiting[0],
    };

    PlainPacket ChooseInTurn()
    {
        int lane = turns[0];
        if (!hasQuantum) deficits[lane] += RandomNetwork.Weights[lane] * largestPacket;
        PlainPacket[] own = [.. waiting.Where(packet => PriorityOf(packet) == lane)];
        bool fits = own[0].Bytes <= deficits[lane];
        hasQuantum = fits && own.Length > 1;
        if (fits) deficits[lane] = hasQuantum ? deficits[lane] - own[0].Bytes : 0;
        if (!hasQuantum) turns.RemoveAt(0);
        if (fits) return own[0];
        turns.Add(lane);
        return ChooseInTurn();
    }
}

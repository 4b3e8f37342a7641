namespace Pdes.Networks.Sources;

/// <summary>A flow that is to start now.</summary>
/// <param name="Bytes">Null if it is unlimited.</param>
readonly record struct NewFlow(FlowGroup Group, int To, long? Bytes);

/// <summary>Says when the flows of one node start. Each source has one event pending, which is all its state.</summary>
static class FlowStarts
{
    public static void Start(Fabric fabric, ref SourceDice dice, ref Context<Packet> sim)
    {
        ref RandomStream random = ref dice.Random;
        foreach (int index in fabric.Network.FlowsByNode[sim.Self])
        {
            FlowSource source = fabric.Network.Workload.Flows[index];
            dice.HandTo(~index, ref sim);
            long start = source.Group.Start is { } when ? random.Sample(when) : 0;
            if (source is ListedFlows listed) start = fabric.Network.Time.ToTicks(listed.Rows[0].Start);
            if (source is RandomFlows arrivals) start += random.Sample(arrivals.Gap);
            dice.TakeFrom(~index, ref sim);
            Remind(index, start, row: 0, ref sim);
        }
    }

    /// <summary>Returns the flow that a source is due for, and sees to its next.</summary>
    public static NewFlow Take(in Packet reminder, Fabric fabric, ref RandomStream random, ref Context<Packet> sim)
    {
        int index = reminder.Source;
        FlowSource source = fabric.Network.Workload.Flows[index];
        FlowGroup group = source.Group;
        long? bytes = group.Bytes is { } size ? Math.Max(1, random.Draw(size)) : null;
        switch (source)
        {
            case ListedFlows { Rows: var rows }:
                uint next = reminder.Number + 1;
                if (next < rows.Length)
                    Remind(index, fabric.Network.Time.ToTicks(rows[next].Start) - sim.Now, next, ref sim);
                return new(group, rows[reminder.Number].To, rows[reminder.Number].Bytes);
            case RandomFlows { Gap: var gap }:
                Remind(index, random.Sample(gap), row: 0, ref sim);
                return new(group, OtherThan(sim.Self, group.Receivers, ref random), bytes);
            default:
                return new(group, ((OneFlow)source).To, bytes);
        }
    }

    static int OtherThan(int node, int[] receivers, ref RandomStream random)
    {
        while (true)
            if (receivers[random.Next(receivers.Length)] is var receiver && receiver != node) return receiver;
    }

    static void Remind(int index, long after, uint row, ref Context<Packet> sim) =>
        sim.Send(sim.Self, after, Packet.Reminder(PacketKind.FlowIsDue, index, row));
}

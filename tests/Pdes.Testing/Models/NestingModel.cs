namespace Pdes.Testing.Models;

/// <summary>
/// LPs that open and drop nested collections all the time. Each item tells what it should be, so one that has been
/// lost or mixed up in a move is counted as wrong.
/// </summary>
sealed class NestingModel : Model<byte>
{
    const int Count = 6, Keys = 8;

    readonly Tally checkedItems, wrong, bytes;

    public NestingModel() => (checkedItems, wrong, bytes) = (NewTally(), NewTally(), NewTally());

    protected override void Build(Layout<byte> layout)
    {
        ProcessRange all = layout.Add(Count, _ => new Keeper());
        layout.Connect(all, all, lookahead: 1);
    }

    protected internal override void Summarize(Report report)
    {
        report.Count("checked", checkedItems);
        report.Count("wrong", wrong);
        report.Count("bytes", bytes);
    }

    record struct Flow(long First, Line<Slots<long>> Packets);

    [System.Runtime.CompilerServices.InlineArray(2)]
    struct TwoFlows
    {
        Flow? first;
    }

    struct Keeper : IProcess<byte>
    {
        Map<int, Flow> flows;

        // Flows that have left the map, and are still read. Both may be copies of one.
        TwoFlows closed;

        public readonly void Start(ref Context<byte> sim)
        {
            for (int token = 0; token < 4; token++) sim.Send(sim.Self, token, 0);
        }

        public void Handle(in byte message, ref Context<byte> sim)
        {
            int key = sim.Random.Next(Keys);
            Flow flow = flows.Find(key, ref sim) ?? new(First: sim.Now, default);
            if (sim.Random.Next(5) == 0) Close(key, flow, ref sim);
            else Extend(key, flow, ref sim);
            sim.Send(sim.Random.Next(Count), 1 + sim.Random.Next(6), 0);
        }

        public readonly void Finish(ref Context<byte> sim) =>
            sim.Add(sim.Model<NestingModel>().bytes, sim.Memory.Used.Length);

        static void Check(Flow? stored, ref Context<byte> sim)
        {
            var model = sim.Model<NestingModel>();
            if (stored is not { } flow) return;
            for (int index = 0; index < flow.Packets.Count; index++)
            {
                Slots<long> packet = flow.Packets.At(index, ref sim);
                sim.Add(model.checkedItems, 1);
                if (packet.At(index, ref sim) != flow.First + index) sim.Add(model.wrong, 1);
            }
        }

        void Extend(int key, Flow flow, ref Context<byte> sim)
        {
            Line<Slots<long>> packets = flow.Packets;
            Slots<long> packet = default;
            packet.Resize(packets.Count + 1, ref sim);
            packet.Set(packets.Count, flow.First + packets.Count, ref sim);
            packets.Add(packet, ref sim);
            flows.Set(key, flow with { Packets = packets }, ref sim);
        }

        void Close(int key, Flow flow, ref Context<byte> sim)
        {
            flows.Remove(key, ref sim);
            foreach (Flow? earlier in closed) Check(earlier, ref sim);
            closed[1] = key % 2 == 0 ? flow : closed[0];
            closed[0] = flow;
        }
    }
}

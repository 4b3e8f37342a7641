namespace Pdes.Testing.Models;

/// <summary>
/// LPs that use every collection at random, and log each step with its outcome. At the end each plays its log to the
/// .NET counterparts, and counts the outcomes that differ.
/// </summary>
sealed class CollectionsModel : Model<CollectionsModel.Signal>
{
    const int Count = 12, Keys = 60;

    readonly Tally steps, wrong;

    public CollectionsModel()
    {
        steps = NewTally();
        wrong = NewTally();
    }

    internal enum Signal
    {
        Step,
        WorkEnds,
    }

    enum Kind
    {
        MapSet,
        MapRemove,
        MapFind,
        MapSum,
        SetAdd,
        SetRemove,
        QueueAdd,
        QueueTake,
        SlotsResize,
        SlotsSwap,
        ClearRarely,
    }

    protected override void Build(Layout<Signal> layout)
    {
        ProcessRange all = layout.Add(Count, _ => new User());
        layout.Connect(all, all, lookahead: 1);
    }

    protected internal override void Summarize(Report report)
    {
        report.Count("steps", steps);
        report.Count("wrong", wrong);
    }

    readonly record struct Step(Kind Kind, int Key, int Value, long Outcome = 0)
    {
        /// <summary>It has padding, and a hash code that differs from process to process.</summary>
        public (byte, long) WideKey => ((byte)(Key % 3), Key / 3);

        public bool Clears => Value % 20 == 0;
    }

    struct User() : IProcess<Signal>
    {
        Line<Step> log;
        Map<(byte, long), int> map;
        KeySet<int> set;
        PriorityLine<int> queue;
        Slots<int> slots;
        Resource<int, Signal> crew = new(servers: 2, Signal.WorkEnds, preempts: true);

        public readonly void Start(ref Context<Signal> sim)
        {
            for (int token = 0; token < 8; token++) sim.Send(sim.Self, token, Signal.Step);
        }

        public void Handle(in Signal message, ref Context<Signal> sim)
        {
            if (message == Signal.WorkEnds)
            {
                sim.Digest(crew.Finish(ref sim).Done!.Value);
                return;
            }

            var kind = (Kind)sim.Random.Next((int)Kind.ClearRarely + 1);
            var step = new Step(kind, sim.Random.Next(Keys), sim.Random.Next(1000));
            log.Add(step with { Outcome = Take(step, ref sim) }, ref sim);
            if (kind == Kind.QueueAdd) crew.Request(step.Value, work: step.Key % 9, ref sim, step.Value % 3);
            sim.Send(sim.Random.Next(Count), 1 + sim.Random.Next(6), Signal.Step);
        }

        public readonly void Finish(ref Context<Signal> sim)
        {
            var model = sim.Model<CollectionsModel>();
            var counterparts = new Counterparts();
            for (int index = 0; index < log.Count; index++)
            {
                Step step = log.At(index, ref sim);
                sim.Digest(step.Outcome + index);
                sim.Add(model.steps, 1);
                if (counterparts.Take(step) != step.Outcome) sim.Add(model.wrong, 1);
            }
        }

        long Take(Step step, ref Context<Signal> sim)
        {
            switch (step.Kind)
            {
                case Kind.MapSet: map.Set(step.WideKey, step.Value, ref sim); return map.Count;
                case Kind.MapRemove: return map.Remove(step.WideKey, ref sim) ? 1 : 0;
                case Kind.MapFind: return map.Find(step.WideKey, ref sim) ?? -1;
                case Kind.MapSum: return SumOfMap(ref sim);
                case Kind.SetAdd: return set.Add(step.Key, ref sim) ? set.Count : -1;
                case Kind.SetRemove: return set.Remove(step.Key, ref sim) ? set.Count : -1;
                case Kind.QueueAdd: queue.Add(step.Value, step.Key % 4, ref sim); return queue.Count;
                case Kind.QueueTake: return queue.Count > 5 ? queue.TakeFirst(ref sim) : -1;
                case Kind.SlotsResize: slots.Resize(step.Key % 12, ref sim); return slots.Length;
                case Kind.SlotsSwap: return slots.Length > 0 ? Swap(step.Key % slots.Length, step.Value, ref sim) : -1;
                case Kind.ClearRarely when step.Clears: map.Clear(ref sim); set.Clear(ref sim); return 0;
                default: return set.Contains(step.Key, ref sim) ? 1 : 0;
            }
        }

        readonly long SumOfMap(ref Context<Signal> sim)
        {
            long sum = 0;
            for (int index = 0; index < map.Count; index++)
            {
                ((byte, long) key, int value) = map.At(index, ref sim);
                sum += key.Item2 * value + map.Get(key, ref sim);
            }

            return sum;
        }

        readonly int Swap(int index, int value, ref Context<Signal> sim)
        {
            int old = slots.At(index, ref sim);
            slots.Set(index, value, ref sim);
            return old;
        }
    }

    sealed class Counterparts
    {
        readonly Dictionary<(byte, long), int> map = [];
        readonly HashSet<int> set = [];
        readonly PriorityQueue<int, (int, int)> queue = new();
        int[] array = [];
        int taken;

        public long Take(Step step)
        {
            taken++;
            switch (step.Kind)
            {
                case Kind.MapSet: map[step.WideKey] = step.Value; return map.Count;
                case Kind.MapRemove: return map.Remove(step.WideKey) ? 1 : 0;
                case Kind.MapFind: return map.GetValueOrDefault(step.WideKey, -1);
                case Kind.MapSum: return map.Sum(pair => (pair.Key.Item2 + 1) * pair.Value);
                case Kind.SetAdd: return set.Add(step.Key) ? set.Count : -1;
                case Kind.SetRemove: return set.Remove(step.Key) ? set.Count : -1;
                case Kind.QueueAdd: queue.Enqueue(step.Value, (step.Key % 4, taken)); return queue.Count;
                case Kind.QueueTake: return queue.Count > 5 ? queue.Dequeue() : -1;
                case Kind.SlotsResize: Array.Resize(ref array, step.Key % 12); return array.Length;
                case Kind.SlotsSwap when array.Length == 0: return -1;
                case Kind.SlotsSwap: return Interlocked.Exchange(ref array[step.Key % array.Length], step.Value);
                case Kind.ClearRarely when step.Clears: map.Clear(); set.Clear(); return 0;
                default: return set.Contains(step.Key) ? 1 : 0;
            }
        }
    }
}

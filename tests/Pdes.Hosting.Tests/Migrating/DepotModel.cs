using System.Runtime.CompilerServices;

namespace Pdes.Hosting.Tests.Migrating;

/// <summary>LPs that keep parcels in every kind of state, and digest all that they take out again.</summary>
sealed class DepotModel<TParcel> : Model<TParcel> where TParcel : unmanaged, IParcel<TParcel>
{
    const int Depots = 7, WorkEnds = -1, Alarm = -2, MostKept = 9;

    readonly Tally handled;

    public DepotModel() => handled = NewTally();

    protected override void Build(Layout<TParcel> layout)
    {
        ProcessRange all = layout.Add(Depots, _ => new Depot());
        layout.Connect(all, all, lookahead: 1);
    }

    protected internal override void Summarize(Report report) => report.Count("handled", handled);

    [InlineArray(3)]
    struct Three
    {
        TParcel first;
    }

    struct Depot() : IProcess<TParcel>
    {
        Line<TParcel> line;
        Slots<Line<TParcel>> shelves;
        Map<TParcel, (int Count, TParcel Last)> map;
        KeySet<TParcel> set;
        Heap<TParcel> heap;
        PriorityLine<TParcel> priorities;
        HeldEvents<(TParcel Parcel, int Position)> held;
        Resource<TParcel, TParcel> crane = new(servers: 2, TParcel.Make(WorkEnds, 0, isUrgent: true));
        Timer<TParcel> alarm;
        Three recent;
        TParcel? previous;

        public void Start(ref Context<TParcel> sim)
        {
            shelves.Resize(3, ref sim);
            for (int place = 0; place < 3; place++) recent[place] = Draw(ref sim);
            for (int parcel = 0; parcel < 3; parcel++) sim.Send(sim.Self, 1, Draw(ref sim));
        }

        public void Handle(in TParcel message, ref Context<TParcel> sim)
        {
            sim.Add(sim.Model<DepotModel<TParcel>>().handled, 1);
            Show(message, ref sim);
            if (message.Id == WorkEnds) Show(crane.Finish(ref sim).Done, ref sim);
            if (message.Id < 0) return;
            Queue(message, ref sim);
            Index(message, ref sim);
            Show(previous, ref sim);
            previous = message.IsUrgent ? message : null;
            Show(recent[message.Id % 3], ref sim);
            recent[message.Id % 3] = message;
            Show(crane.Request(message, sim.Random.Next(5), ref sim, message.Weight).Started, ref sim);
            alarm.Set(sim.Random.Next(4), TParcel.Make(Alarm, message.Weight, message.IsUrgent), ref sim);
            sim.Send(sim.Random.Next(Depots), 1 + sim.Random.Next(5), Draw(ref sim));
        }

        static TParcel Draw(ref Context<TParcel> sim) =>
            TParcel.Make(sim.Random.Next(6), sim.Random.Next(5) - 2, isUrgent: sim.Random.Next(2) == 0);

        static void Show(TParcel? parcel, ref Context<TParcel> sim) =>
            sim.Digest(parcel is { } some ? 1000 * some.Id + 10 * some.Weight + (some.IsUrgent ? 1 : 0) : 7);

        void Queue(TParcel parcel, ref Context<TParcel> sim)
        {
            line.Add(parcel, ref sim);
            heap.Add(parcel, ref sim);
            priorities.Add(parcel, sim.Random.Next(3), ref sim);
            held.Insert(default, (parcel, line.Count), ref sim);
            Line<TParcel> shelf = shelves.At(parcel.Id % 3, ref sim);
            shelf.Add(parcel, ref sim);
            if (shelf.Count > 5) Show(shelf.TakeFirst(ref sim), ref sim);
            shelves.Set(parcel.Id % 3, shelf, ref sim);
            if (line.Count <= MostKept) return;
            Show(line.TakeFirst(ref sim), ref sim);
            Show(heap.TakeAt(0, ref sim), ref sim);
            Show(priorities.TakeFirst(ref sim), ref sim);
            Show(held.TakeFirst(ref sim).Parcel, ref sim);
        }

        void Index(TParcel parcel, ref Context<TParcel> sim)
        {
            (int Count, TParcel Last)? found = map.Find(parcel, ref sim);
            Show(found?.Last, ref sim);
            map.Set(parcel, ((found?.Count ?? 0) + 1, Draw(ref sim)), ref sim);
            if (!set.Add(parcel, ref sim)) set.Remove(parcel, ref sim);
            sim.Digest(100 * map.Count + set.Count);
        }
    }
}

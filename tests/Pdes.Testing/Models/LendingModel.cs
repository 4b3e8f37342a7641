namespace Pdes.Testing.Models;

/// <summary>
/// Books go from reader to reader, with many ties. Each loan is in a level, a tally array and a table of records, so
/// that a test can work out the first two from the last.
/// </summary>
sealed class LendingModel : Model<int>
{
    readonly int readers;
    readonly LevelTally onLoan;
    readonly TallyArray ticksByReader;
    readonly RecordTable<Loan> loans;
    readonly RecordTable<(int, Ticks)> dues;
    readonly RecordTable<Reading> totals;
    readonly Label[] shelves;

    public LendingModel(ScenarioKeys keys)
    {
        readers = (int)keys.Whole("readers", 1, 1_000_000, fallback: 12);
        onLoan = NewLevelTally(keys.Has("every") ? keys.PositiveTime("every") : null);
        ticksByReader = NewTallyArray(readers);
        loans = NewRecordTable<Loan>("loans");
        dues = NewRecordTable<(int, Ticks)>("dues");
        totals = NewRecordTable<Reading>("readers");
        shelves = [NewLabel("novels"), NewLabel("maps, \"old\"")];
    }

    enum Deed : sbyte
    {
        GivenBack = -1,
        Lent = 1,
    }

    protected override void Build(Layout<int> layout)
    {
        ProcessRange all = layout.Add(readers, _ => new Reader());
        layout.Connect(all, all, lookahead: 1);
    }

    protected internal override void Summarize(Report report)
    {
        report.Add("mean_on_loan", report[onLoan].Per(report.Elapsed));
        foreach ((int reader, long ticks) in report[ticksByReader].Take(20).Index())
            report.Add($"reader.{reader}", new(ticks));
        report.Plot("on loan", "time", report.Curve(onLoan));
    }

    readonly record struct Loan(Ticks Time, int Reader, int Book, Deed Deed, long? LengthInTicks);

    readonly record struct Reading(int Reader, Label Shelf, bool IsKeen, double Share, Ticks? LastLoan);

    struct Reader : IProcess<int>
    {
        long? lastLoan;
        int count;

        public void Start(ref Context<int> sim) => Handle(sim.Self, ref sim);

        public void Handle(in int message, ref Context<int> sim)
        {
            var model = sim.Model<LendingModel>();
            if (message < 0)
            {
                sim.Change(model.onLoan, -1);
                sim.Record(model.loans, new(sim.Now, sim.Self, ~message, Deed.GivenBack, null));
                sim.Send(sim.Random.Next(model.readers), 1 + sim.Random.Next(4), ~message);
                return;
            }

            int length = sim.Random.Next(9);
            lastLoan = sim.Now;
            count++;
            sim.Change(model.onLoan, 1);
            sim.Add(model.ticksByReader, sim.Self, length);
            sim.Record(model.loans, new(sim.Now, sim.Self, message, Deed.Lent, length));
            sim.Record(model.dues, (message, sim.Now + length), at: sim.Now + length);
            sim.Send(sim.Self, length, ~message);
        }

        public readonly void Finish(ref Context<int> sim)
        {
            var model = sim.Model<LendingModel>();
            Label shelf = model.shelves[sim.Self % 2];
            Ticks? last = sim.Self == 0 ? null : lastLoan;
            sim.Record(model.totals, new(sim.Self, shelf, IsKeen: count > 100, Share: sim.Self / 8.0, last));
        }
    }
}

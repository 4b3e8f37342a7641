using Pdes.Modeling;

enum Happening : byte { PartDone, Breaks, Repaired, Request, JobDone }

record struct ShopMessage(Happening Kind, int Machine = 0);

/// <param name="Machine">Null for a chore.</param>
record struct Job(long Id, int? Machine, int Priority);

enum Step : byte { Asked, Started, Preempted, Done }

record struct JobRow(Ticks Time, int Crew, Job Job, Step Step);

/// <summary>Machines break down and share a crew, who drop their chores to mend them.</summary>
sealed class Shop : Model<ShopMessage>
{
    public readonly int Shops, Machines, CrewSize;
    public readonly Duration Part, Failure, Repair, Chore;
    public readonly Tally Parts, Preemptions, Chores;
    public readonly SampleTally Downtime;
    public readonly RecordTable<JobRow> Jobs;

    public Shop(ScenarioKeys keys)
    {
        Shops = (int)keys.Whole("shops", 1, 100_000);
        Machines = (int)keys.Whole("machines", 1, 1000);
        CrewSize = (int)keys.Whole("crew", 1, 1000);
        (Part, Failure) = (keys.Duration("part"), keys.Duration("failure"));
        (Repair, Chore) = (keys.Duration("repair"), keys.Duration("chore"));
        (Parts, Preemptions, Chores, Downtime) = (NewTally(), NewTally(), NewTally(), NewSampleTally());
        Jobs = NewRecordTable<JobRow>("jobs");
    }

    protected override void Build(Layout<ShopMessage> layout)
    {
        for (int shop = 0; shop < Shops; shop++)
        {
            ProcessRange crew = layout.Add(1, _ => new Crew(CrewSize));
            ProcessRange machines = layout.Add(Machines, _ => new Machine(crew.First));
            layout.Connect(machines, crew, lookahead: 0);
            layout.Connect(crew, machines, lookahead: 0);
        }
    }

    protected override void Summarize(Report report)
    {
        report.Add("mean_downtime", (report[Downtime.Sum] * Time.Tick).Per(report[Downtime.Count]));
        report.Count("parts", Parts);
        report.Count("breakdowns", Downtime.Count);
        report.Count("preemptions", Preemptions);
        report.Count("chores", Chores);
    }
}

struct Machine(int crew) : IProcess<ShopMessage>
{
    Timer<ShopMessage> part;
    long workLeft, brokeAt;

    public void Start(ref Context<ShopMessage> sim) => Work(sim.Random.Sample(sim.Model<Shop>().Part), ref sim);

    public void Handle(in ShopMessage message, ref Context<ShopMessage> sim)
    {
        var model = sim.Model<Shop>();
        switch (message.Kind)
        {
            case Happening.PartDone:
                sim.Add(model.Parts, 1);
                part.Set(sim.Random.Sample(model.Part), new(Happening.PartDone), ref sim);
                break;
            case Happening.Breaks:
                (workLeft, brokeAt) = (part.DueAt - sim.Now, sim.Now);
                part.Cancel(ref sim);
                sim.Send(crew, after: 0, new(Happening.Request, sim.Self));
                break;
            case Happening.Repaired:
                sim.Observe(model.Downtime, sim.Now - brokeAt);
                sim.Digest(brokeAt);
                Work(workLeft, ref sim);
                break;
        }
    }

    void Work(long left, ref Context<ShopMessage> sim)
    {
        part.Set(left, new(Happening.PartDone), ref sim);
        sim.Send(sim.Self, sim.Random.Sample(sim.Model<Shop>().Failure), new(Happening.Breaks), priority: 1);
    }
}

struct Crew(int size) : IProcess<ShopMessage>
{
    const int Urgent = 0, Usual = 1, ChorePriority = 9;

    Resource<Job, ShopMessage> workers = new(size, new(Happening.JobDone), preempts: true);
    Map<int, int> failures;
    long jobs;

    public void Start(ref Context<ShopMessage> sim)
    {
        for (int worker = 0; worker < sim.Model<Shop>().CrewSize; worker++) Ask(null, ChorePriority, ref sim);
    }

    public void Handle(in ShopMessage message, ref Context<ShopMessage> sim)
    {
        if (message.Kind == Happening.JobDone)
        {
            Follow(workers.Finish(ref sim), ref sim);
            return;
        }

        // A machine's every fifth failure is urgent.
        int count = 1 + (failures.Find(message.Machine, ref sim) ?? 0);
        failures.Set(message.Machine, count, ref sim);
        Ask(message.Machine, count % 5 == 0 ? Urgent : Usual, ref sim);
    }

    void Ask(int? machine, int priority, ref Context<ShopMessage> sim)
    {
        var model = sim.Model<Shop>();
        var job = new Job(jobs++, machine, priority);
        long work = sim.Random.Sample(machine is null ? model.Chore : model.Repair);
        Log(job, Step.Asked, ref sim);
        Follow(workers.Request(job, work, ref sim, priority), ref sim);
    }

    void Follow(Turn<Job> turn, ref Context<ShopMessage> sim)
    {
        var model = sim.Model<Shop>();
        Log(turn.Done, Step.Done, ref sim);
        Log(turn.Preempted, Step.Preempted, ref sim);
        Log(turn.Started, Step.Started, ref sim);
        if (turn.Preempted is not null) sim.Add(model.Preemptions, 1);
        if (turn.Done is { Machine: { } machine }) sim.Send(machine, after: 0, new(Happening.Repaired));
        if (turn.Done is not { Machine: null }) return;
        sim.Add(model.Chores, 1);
        Ask(null, ChorePriority, ref sim);
    }

    static void Log(Job? job, Step step, ref Context<ShopMessage> sim)
    {
        if (job is not null) sim.Record(sim.Model<Shop>().Jobs, new(sim.Now, sim.Self, job.Value, step));
    }
}

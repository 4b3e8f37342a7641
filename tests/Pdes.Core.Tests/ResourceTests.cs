namespace Pdes.Core.Tests;

public sealed class ResourceTests
{
    const int WorkEnds = -1;

    [Test]
    public void Each_call_tells_what_it_brought_about()
    {
        Job[] jobs = [new(At: 0, Work: 10, Priority: 5), new(2, 3, Priority: 1), new(3, 1, 1), new(4, 1, 9, Leaves: 7)];
        (long, Turn<int>)[] expected =
        [
            (0, new(Done: null, Started: 0, Preempted: null)),
            (2, new(Done: null, Started: 1, Preempted: 0)),
            (3, default),
            (4, default),
            (5, new(Done: 1, Started: 2, Preempted: null)),
            (6, new(Done: 2, Started: 0, Preempted: null)),
            (14, new(Done: 0, Started: null, Preempted: null)),
        ];
        Assert.That(Serve(jobs, servers: 1, preempts: true), Is.EqualTo(expected));
    }

    [Test]
    public void Jobs_end_as_in_a_simulation_tick_by_tick([Range(1, 8)] int seed, [Values] bool preempts)
    {
        var random = new Random(seed);
        int servers = 1 + seed % 4;
        Job[] jobs =
        [
            .. Enumerable.Range(0, 300).Where(_ => random.Next(2) == 0)
                .Select(at => new Job(at, Work: 1 + random.Next(4 * servers), Priority: random.Next(3))),
        ];
        IEnumerable<long> ends = Serve(jobs, servers, preempts)
            .Where(call => call.Turn.Done is not null)
            .OrderBy(call => call.Turn.Done)
            .Select(call => call.Time);
        Assert.That(ends, Is.EqualTo(EndsTickByTick(jobs, servers, preempts)));
    }

    [Test]
    public void A_forgotten_finish_is_named([Values] bool preempts, [Values(0, 9)] int priority)
    {
        Job[] jobs = [new(At: 0, Work: 3, Priority: 5), new(At: 7, Work: 3, priority)];
        Assert.That(
            () => Runs.Run(_ => new Desk(jobs, servers: 1, preempts) { Forgets = true }, end: 100, new()),
            Throws.Exception.Message.Contains("at time 7: it did not call a resource's Finish"));
    }

    static long[] EndsTickByTick(Job[] jobs, int servers, bool preempts)
    {
        long[] left = Array.ConvertAll(jobs, job => job.Work);
        long[] ends = new long[jobs.Length];
        for (long now = 0; left.Sum() > 0; now++)
        {
            int[] served =
            [
                .. Enumerable.Range(0, jobs.Length).Where(job => jobs[job].At <= now && left[job] > 0)
                    .OrderBy(job => (preempts || left[job] == jobs[job].Work, jobs[job].Priority, job))
                    .Take(servers),
            ];
            foreach (int job in served)
            {
                left[job]--;
                ends[job] = now + 1;
            }
        }

        return ends;
    }

    static List<(long Time, Turn<int> Turn)> Serve(Job[] jobs, int servers, bool preempts)
    {
        var model = new Desk(jobs, servers, preempts);
        Runs.Run(_ => model, end: 10_000, new());
        return model.Calls;
    }

    /// <param name="Leaves">When it is withdrawn; null for never.</param>
    sealed record Job(long At, long Work, long Priority, long? Leaves = null);

    sealed class Desk(Job[] jobs, int servers, bool preempts) : Model<int>
    {
        public Job[] Jobs => jobs;

        public bool Forgets { get; init; }

        public List<(long Time, Turn<int> Turn)> Calls { get; } = [];

        protected override void Build(Layout<int> layout) => layout.Add(1, _ => new Clerk(servers, preempts));

        protected internal override void Summarize(Report report)
        {
        }
    }

    struct Clerk(int servers, bool preempts) : IProcess<int>
    {
        Resource<int, int> resource = new(servers, WorkEnds, preempts);

        public readonly void Start(ref Context<int> sim)
        {
            foreach ((int index, Job job) in sim.Model<Desk>().Jobs.Index())
            {
                sim.Send(sim.Self, job.At, index, priority: -1);
                if (job.Leaves is { } time) sim.Send(sim.Self, time, index);
            }
        }

        public void Handle(in int message, ref Context<int> sim)
        {
            var desk = sim.Model<Desk>();
            if (message == WorkEnds)
            {
                if (!desk.Forgets) desk.Calls.Add((sim.Now, resource.Finish(ref sim)));
                return;
            }

            Job job = desk.Jobs[message];
            if (job.Leaves == sim.Now) resource.Withdraw(message, ref sim);
            else desk.Calls.Add((sim.Now, resource.Request(message, job.Work, ref sim, job.Priority)));
        }
    }
}

using Pdes.Hosting.Ranks;
using Pdes.TimeParallel;

namespace Pdes.Hosting.Studies;

/// <summary>Makes many runs, each on the one rank that is free for it. Their outcomes go to rank 0 at once.</summary>
sealed class SideBySide(
    RankSession rank, Scheduler scheduler, RunCache? cache, PlannedRun[] runs, Action<int, RunOutcome> report)
    : IRunObserver
{
    readonly ITransport transport = rank.Transport;
    readonly WorkQueue queue = new(rank.Transport);
    readonly List<PlannedRun> finishedHere = [];
    long outcomesHere, outcomesReported;
    AgreedFailureException? failure;

    /// <summary>Asked often during a run: that is when rank 0 hands out the next ones and takes in results.</summary>
    public bool WantsStop
    {
        get
        {
            queue.Serve();
            Collect();
            return rank.Stop.WantsStop;
        }
    }

    /// <summary>Collective.</summary>
    public void Run()
    {
        int[][] jobs = Jobs();
        for (long done = 0; done < jobs.Length;)
        {
            done = queue.Run(done, jobs.Length, job => TryAlone(jobs[job]));
            bool stops = failure is not null || rank.Stop.WantsStop;
            Standing all = transport.Sum(new Standing(outcomesHere, RanksStopping: stops ? 1 : 0));
            for (var backoff = new Backoff(transport); rank.IsRoot && outcomesReported < all.Outcomes; backoff.Wait())
                Collect();
            if (rank.IsRoot && all.Outcomes < runs.Length)
                rank.Log.Information("{Done} of {Count} points done", all.Outcomes, runs.Length);
            if (all.RanksStopping > 0) break;
        }

        string? first = transport.FirstFailure(failure?.Message);
        long ranksWithBadInput = transport.Sum<long>(failure is { IsBadInput: true } ? 1 : 0);
        AgreedFailureException.ThrowIfRootFailed(transport, first, isBadInput: ranksWithBadInput > 0);

        // Rank 0 has saved these by now, but cannot reach a disk that is this host's own.
        foreach (PlannedRun run in rank.IsRoot ? [] : finishedHere) cache?.DiscardCheckpoints(run.Name);
    }

    /// <summary>The runs that go together: sizes of one queue, as many as leaves work for every rank.</summary>
    int[][] Jobs()
    {
        int most = Math.Min(ISizableQueue.MostSizes, (runs.Length + transport.Size - 1) / transport.Size);
        return
        [
            .. Enumerable.Range(0, runs.Length)
                .GroupBy(place => (runs[place].Family, Alone: runs[place].Family is null ? place : 0))
                .SelectMany(family => family.Chunk(most)),
        ];
    }

    /// <summary>Returns whether this rank goes on.</summary>
    bool TryAlone(int[] places)
    {
        try
        {
            Result[] results = Make(Array.ConvertAll(places, place => runs[place]));
            if (results is not [{ Status: Status.Completed }, ..]) return false;
            finishedHere.AddRange(places.Select(place => runs[place]));
            foreach ((int place, Result result) in places.Zip(results)) Send(place, new(result));
        }
        catch (AgreedFailureException error) when (error.IsModelsVerdict)
        {
            Send(places[0], new(Result: null, error.Message));
        }
        catch (AgreedFailureException error)
        {
            failure = error;
        }

        return failure is null && !WantsStop;
    }

    Result[] Make(PlannedRun[] job)
    {
        Scenario[] scenarios = Array.ConvertAll(job, scheduler.Load);
        if (job is [var run]) return [scheduler.Simulate(run, scenarios[0], new SoloTransport(), this)!];
        RunResult[] results = SharedArrivals.Run(Array.ConvertAll(scenarios, scenario => scenario.Model), this);

        // A shared pass has no checkpoints. If it had all the time there was, it would fail the same way again.
        if (results is [] && finishedHere is [])
            foreach (PlannedRun stopped in job) cache?.ReserveCheckpoints(stopped.Name);
        Result ResultOf(Scenario scenario, RunResult made) =>
            new FinishedRun(scenario, made, rank.TransportName).ToResult();
        return [.. scenarios.Zip(results, ResultOf)];
    }

    void Send(int place, RunOutcome outcome)
    {
        outcomesHere++;
        if (rank.IsRoot)
        {
            Report(place, outcome);
            return;
        }

        transport.Send(Tag.Results, 0, Packing.Pack((ref writer) =>
        {
            writer.Write(place);
            writer.Write(outcome.Failure);
            writer.Write(outcome.Result?.ToJson(withGrounds: true));
        }));
    }

    void Collect()
    {
        while (rank.IsRoot && transport.TryReceive(Tag.Results, out _, out ReadOnlySpan<byte> message))
        {
            var reader = new MessagePackReader(message.ToArray());
            (int place, string? reason) = (reader.ReadInt32(), reader.ReadString());
            Report(place, new(reason is null ? ResultReader.Read(reader.ReadSpan()) : null, reason));
        }
    }

    void Report(int place, RunOutcome outcome)
    {
        report(place, outcome);
        outcomesReported++;
    }

    readonly record struct Standing(long Outcomes, long RanksStopping);
}

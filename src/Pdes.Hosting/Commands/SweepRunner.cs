using MessagePack;
using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Output;
using Pdes.Hosting.Ranks;
using Pdes.TimeParallel;

namespace Pdes.Hosting.Commands;

/// <summary>What a rank needs to run one point.</summary>
/// <param name="Name">That of its files.</param>
/// <param name="Family">See <see cref="SharedArrivals.FamilyOf"/>.</param>
sealed record SweepTask(string Name, byte[] Scenario, string? Family);

/// <summary>Runs a sweep's points: each on one rank where there are enough of them, or else each on all.</summary>
sealed class SweepRunner(RankSession rank, RunRequest how, double checkpointSeconds) : IRunObserver
{
    readonly ITransport transport = rank.Transport;
    readonly WorkQueue queue = new(rank.Transport);
    readonly List<SweepTask> finishedHere = [];
    readonly List<(int Index, string Reason)> givenUp = [];
    Action<int, string> finished = (_, _) => { };
    long sent, received, pointsDone;
    string? failure;
    bool isBadInput;

    /// <summary>Asked often during a point: that is when rank 0 hands out the next ones and takes in results.</summary>
    public bool WantsStop
    {
        get
        {
            queue.Serve();
            Collect();
            return rank.Stop.WantsStop;
        }
    }

    /// <summary>Collective. Rank 0 is told of each point, with its result as JSON, as soon as it is done.</summary>
    /// <returns>On rank 0, the points whose runs the model gave up.</returns>
    public (int Index, string Reason)[] Run(SweepTask[] tasks, Action<int, string> onFinished)
    {
        finished = (index, result) =>
        {
            onFinished(index, result);
            pointsDone++;
            PointCheckpoints.Discard(rank.Folder, tasks[index].Name);
        };
        foreach (SweepTask task in tasks) rank.Loader.ShareRecordings(task.Scenario, transport);
        if (tasks.Length < transport.Size) RunEachOnAll(tasks);
        else RunEachOnOne(tasks);

        // Rank 0 has saved these by now, but cannot reach a disk that is this host's own.
        foreach (SweepTask task in finishedHere) PointCheckpoints.Discard(rank.Folder, task.Name);
        return [.. GatherGivenUp().Order()];
    }

    List<(int, string)> GatherGivenUp()
    {
        byte[] own = Packing.Pack((ref writer) =>
        {
            foreach ((int index, string reason) in givenUp)
            {
                writer.Write(index);
                writer.Write(reason);
            }
        });
        var reader = new MessagePackReader(transport.Gather(own).SelectMany(packed => packed).ToArray());
        var all = new List<(int, string)>();
        while (!reader.End) all.Add((reader.ReadInt32(), reader.ReadString()!));
        return all;
    }

    void RunEachOnAll(SweepTask[] tasks)
    {
        foreach ((int index, SweepTask task) in tasks.Index())
        {
            try
            {
                FinishedRun? run = RunOnAll(task);
                if (transport.RootSays(run is { Result.Completed: false })) return;
                if (run is not null) finished(index, ResultJson.Text(run));
            }
            catch (AgreedFailureException error) when (error.IsModelsVerdict)
            {
                if (rank.IsRoot) givenUp.Add((index, error.Message));
            }
        }
    }

    FinishedRun? RunOnAll(SweepTask task)
    {
        Scenario scenario = Load(task);
        RunOptions options = how.For(scenario.Model);
        using PointCheckpoints? checkpoints = CheckpointsOf(task, options, transport);
        Resumption? resumption = checkpoints?.Resume(scenario.Model);
        return rank.Simulate(scenario, options, checkpoints, resumption);
    }

    RunResult RunOnOne(SweepTask task, Model model, RunOptions options)
    {
        var solo = new SoloTransport();
        using PointCheckpoints? checkpoints = CheckpointsOf(task, options, solo);
        Resumption? resumption = checkpoints?.Resume(model);
        return Simulation.Run(model, options, solo, this, checkpoints, resumption)!;
    }

    PointCheckpoints? CheckpointsOf(SweepTask task, RunOptions options, ITransport runners) =>
        rank.Folder is null ? null : new(rank, task, options, checkpointSeconds, runners);

    void RunEachOnOne(SweepTask[] tasks)
    {
        int[][] jobs = Jobs(tasks);
        long done = 0;
        while (done < jobs.Length)
        {
            done = queue.Run(done, jobs.Length, job => RunAlone(jobs[job], tasks));
            bool stops = failure is not null || rank.Stop.WantsStop;
            Standing all = transport.Sum(new Standing(sent, RanksStopping: stops ? 1 : 0));
            AwaitResults(all.ResultsSent);
            if (rank.IsRoot && pointsDone < tasks.Length)
                rank.Log.Information("{Done} of {Count} points done", pointsDone, tasks.Length);

            if (all.RanksStopping > 0) break;
        }

        ThrowIfAnyFailed();
    }

    void AwaitResults(long count)
    {
        var backoff = new Backoff(transport);
        while (rank.IsRoot && received < count)
        {
            Collect();
            backoff.Wait();
        }
    }

    void ThrowIfAnyFailed()
    {
        string? first = transport.FirstFailure(failure);
        long ranksWithBadInput = transport.Sum<long>(isBadInput ? 1 : 0);
        AgreedFailureException.ThrowIfRootFailed(transport, first, isBadInput: ranksWithBadInput > 0);
    }

    /// <summary>The points that run together: sizes of one queue, as many as leaves work for every rank.</summary>
    int[][] Jobs(SweepTask[] tasks)
    {
        int most = Math.Min(ISizableQueue.MostSizes, (tasks.Length + transport.Size - 1) / transport.Size);
        var families = Enumerable.Range(0, tasks.Length).GroupBy(index => tasks[index].Family ?? $"#{index}");
        return [.. families.SelectMany(family => family.Chunk(most))];
    }

    Scenario Load(SweepTask task) => rank.Loader.Unpack(task.Scenario, []).Scenario;

    bool RunAlone(int[] points, SweepTask[] tasks)
    {
        try
        {
            Scenario[] loaded = Array.ConvertAll(points, index => Load(tasks[index]));
            Model[] models = Array.ConvertAll(loaded, scenario => scenario.Model);
            RunOptions options = how.For(models[0]);
            RunResult[] results = models is [var model]
                ? [RunOnOne(tasks[points[0]], model, options)]
                : SharedArrivals.Run(models, this);

            // A shared pass has no checkpoints. If it had all the time there was, it would fail the same way again.
            if (results is [] && finishedHere is [])
                foreach (int index in points) PointCheckpoints.Reserve(rank.Folder, tasks[index].Name);
            if (results is not [{ Completed: true }, ..]) return false;
            finishedHere.AddRange(points.Select(index => tasks[index]));
            foreach ((int index, Scenario scenario, RunResult result) in points.Zip(loaded, results))
                Report(index, ResultJson.Text(new FinishedRun(scenario, result, rank.TransportName)));
            return !WantsStop;
        }
        catch (AgreedFailureException error) when (error.IsModelsVerdict)
        {
            givenUp.Add((points[0], error.Message));
            return !WantsStop;
        }
        catch (AgreedFailureException error)
        {
            failure = error.Message;
            isBadInput = error.IsBadInput;
            return false;
        }
    }

    void Report(int index, string result)
    {
        if (rank.IsRoot)
        {
            finished(index, result);
            return;
        }

        sent++;
        transport.Send(Tag.Results, 0, Packing.Pack((ref writer) =>
        {
            writer.Write(index);
            writer.Write(result);
        }));
    }

    void Collect()
    {
        while (rank.IsRoot && transport.TryReceive(Tag.Results, out _, out ReadOnlySpan<byte> message))
        {
            var reader = new MessagePackReader(message.ToArray());
            finished(reader.ReadInt32(), reader.ReadString()!);
            received++;
        }
    }

    readonly record struct Standing(long ResultsSent, long RanksStopping);
}

using Pdes.Transport.Mpi;
using Serilog;
using Serilog.Core;

namespace Pdes.Hosting.Ranks;

/// <summary>
/// Starts the ranks, runs the command on each, and turns any failure into one message and one exit code.
/// </summary>
sealed class RankRunner(
    Invocation invocation, ModelCatalog models, ScenarioLoader loader, StopRequest stop, ILogger standardError)
{
    readonly Lock failing = new();
    string? firstFailure;

    public ExitCode Run(Launch? launch) => launch is null || StandsAlone(launch) ? RunOnThreads() : RunOnMpi(launch);

    /// <summary>A shell inside a job step passes on the step's variables to commands that want no part in it.</summary>
    bool StandsAlone(Launch launch)
    {
        bool looksAround = invocation.LooksAround && launch.Suits is [];
        return launch.IsInherited && (invocation.Threads is not null || looksAround);
    }

    ExitCode RunOnThreads()
    {
        try
        {
            int ranks = invocation.Threads ?? Environment.ProcessorCount;
            var hosts = HostMap.InBlocks(ranks, invocation.ThreadsPerHost ?? ranks);
            return ThreadWorld.Run(hosts, transport => RunRank(transport, null));
        }
        catch (RankFailedException failure)
        {
            PrintError(0, failure.Message);
            return ExitCode.Failed;
        }
    }

    ExitCode RunOnMpi(Launch launch)
    {
        MpiWorld world;
        try
        {
            if (invocation.Threads is not null)
            {
                throw launch.Refusal("--threads does not apply under a launcher, "
                    + "which sets the number of ranks itself. Leave out one of them.");
            }

            if (invocation.ThreadsPerHost is not null)
            {
                throw launch.Refusal("--threads-per-host does not apply under a launcher, "
                    + "whose ranks have real hosts. Leave out one of them.");
            }

            world = MpiWorld.Join(launch, invocation.LinkTimeOutSeconds);
        }
        catch (LaunchException refusal)
        {
            // A launcher kills all tasks when one fails, so only those that have something to say do.
            if (!refusal.IsThisRanksToTell) return ExitCode.Completed;
            PrintError(launch.Rank, refusal.Message);
            return ExitCode.BadInput;
        }

        try
        {
            ExitCode code = RunRank(world.Transport, world);
            world.Leave();
            return code;
        }
        catch (Exception failure) when (failure is RankFailedException or TransportException)
        {
            world.Abort(failure.Message, message => PrintError(launch.Rank, message), (int)ExitCode.Failed);
            return ExitCode.Failed;
        }
    }

    /// <exception cref="RankFailedException">
    /// This rank or another has failed on its own, so no orderly end is possible.
    /// </exception>
    ExitCode RunRank(ITransport transport, MpiWorld? mpi)
    {
        using var session = new RankSession(transport, mpi, loader, stop, standardError);
        using var watchdog = new Watchdog(
            stop, warning => session.Log.Warning("{Warning:l}", warning), failure => EndProcess(session, failure));
        try
        {
            if (mpi is not null) transport.RefuseMixedBuilds(models);
            mpi?.SurveyHosts();
            if (invocation.OutFolder is { } path) session.OpenFolder(path);
            return (ExitCode)transport.FromRoot((long)invocation.Run(session));
        }
        catch (AgreedFailureException failure)
        {
            if (session.IsRoot) session.Log.Error("{Failure:l}", FailureText.Of(failure, invocation.Verbose, stop));
            return failure.IsBadInput ? ExitCode.BadInput : ExitCode.Failed;
        }
        catch (Exception error) when (error is not RankFailedException)
        {
            throw new RankFailedException(DescribeFirst(error, session));
        }
    }

    /// <summary>Threads that fail together give one message, and so only one looks for the line.</summary>
    string DescribeFirst(Exception error, RankSession session)
    {
        lock (failing)
        {
            if (firstFailure is not null) return firstFailure;

            // A model's own frames come with the message, where their lines are right.
            if (ModelCode.FramesOf(error, withPlaces: false) is []) session.Log.Debug(error, "This rank failed");
            firstFailure = $"Rank {session.Transport.Rank} failed: {FailureText.Of(error, invocation.Verbose, stop)}";
            return firstFailure;
        }
    }

    /// <summary>From another thread, as nothing else can take a rank out of a handler.</summary>
    void EndProcess(RankSession session, string failure)
    {
        // The lock is never released, so of several threads one speaks.
        failing.Enter();
        if (session.Mpi is { } mpi) mpi.Abort(failure, Print, (int)ExitCode.Failed);
        else Print(failure);
        Environment.Exit((int)ExitCode.Failed);

        void Print(string message) => session.Log.Error("{Failure:l}", message);
    }

    void PrintError(int rank, string message)
    {
        using Logger log = RankLog.ForRank(standardError, rank);
        log.Error("{Failure:l}", message);
    }
}

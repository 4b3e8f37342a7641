using System.Diagnostics;

namespace Pdes.Transport.Mpi;

/// <summary>
/// This process's membership of the MPI world. MPI can start only once, so it lasts from the first call to the end of
/// the process, and each call takes its turn between <see cref="Join"/> and <see cref="Leave"/>.
/// </summary>
sealed class MpiWorld
{
    public const double DefaultLinkTimeOutSeconds = 300;

    static readonly TimeSpan RootPatience = TimeSpan.FromSeconds(5);

    // Long enough for the launcher to pass on standard error before it kills everything.
    static readonly TimeSpan OutputGrace = TimeSpan.FromMilliseconds(200);

    static readonly Lock Gate = new();
    static Task<MpiWorld>? started;

    readonly MpiTransport transport;
    readonly Pulse pulse;
    Errand errand;
    bool isInCall = true;
    bool isSurveyed;

    MpiWorld(Launch launch, double linkTimeOutSeconds, Errand errand)
    {
        this.errand = errand;
        string? path = Environment.GetEnvironmentVariable(MpiLibrary.PathVariable);
        if (path is "") path = null;
        Launch = launch;
        Library = launch.LoadLibrary(path);
        (int rank, int size) = Library.Start();
        if (RefusalOf(size, isUsersChoice: path is not null) is { } refusal)
        {
            Library.Stop(spansHosts: false);
            throw refusal;
        }

        pulse = new(rank, size, linkTimeOutSeconds);
        transport = new(Library, rank, size, pulse)
        {
            Host = new(launch.RanksOnHost ?? size, Environment.ProcessorCount),
        };
    }

    /// <summary>If so, no rank's process ends before all are ready to.</summary>
    public static bool HasStarted => started is { IsCompletedSuccessfully: true };

    public ITransport Transport => transport;

    public Launch Launch { get; }

    public MpiLibrary Library { get; }

    /// <summary>Collective. Begins a call.</summary>
    /// <exception cref="LaunchException">The launcher and the library do not belong together.</exception>
    /// <exception cref="OutOfStepException">Some rank does not make this call.</exception>
    public static MpiWorld Join(
        Launch launch, double linkTimeOutSeconds = DefaultLinkTimeOutSeconds, Errand errand = Errand.Command)
    {
        MpiWorld world;
        lock (Gate)
        {
            if (started is null)
            {
                started = MpiKeeper.Start(() => new MpiWorld(launch, linkTimeOutSeconds, errand));
                return AwaitStart(started, Math.Max(linkTimeOutSeconds, DefaultLinkTimeOutSeconds));
            }

            world = AwaitStart(started, timeOutSeconds: 0);
            if (world.isInCall)
                throw new InvalidOperationException("Under a launcher, a process can run one simulation at a time.");
            world.isInCall = true;
        }

        world.errand = errand;
        world.Meet();
        world.pulse.TimeOutSeconds = linkTimeOutSeconds;
        return world;
    }

    /// <summary>
    /// Collective, among ranks of one build. Finds each host's ranks and cores, and shares memory there.
    /// </summary>
    public void SurveyHosts()
    {
        if (isSurveyed) return;

        // The first call has had no roll call yet, as another build would not have understood it.
        RollCall.RequireAll(transport, errand);
        (transport.Host, transport.Hosts) = HostShare.Survey(transport);
        transport.Shared = SharedMemory.Open(transport);
        isSurveyed = true;
    }

    /// <summary>Ends a call.</summary>
    public void Leave()
    {
        pulse.TimeOutSeconds = DefaultLinkTimeOutSeconds;
        lock (Gate) isInCall = false;
    }

    /// <summary>Between calls, shows the others that this rank is only busy.</summary>
    public void BeatIfIdle()
    {
        lock (Gate)
        {
            if (isInCall) return;
            transport.Beat();
            transport.FinishSends();
        }
    }

    /// <summary>
    /// Waits for the others without spinning, which <c>MPI_Finalize</c> alone would not. In the middle of a call it
    /// does nothing, and the launcher then ends the others.
    /// </summary>
    public void Close()
    {
        lock (Gate)
        {
            if (isInCall) return;
            isInCall = true;
        }

        RollCall.WaitUntilAllExit(transport);
        transport.Quiesce();
        Library.Stop(spansHosts: transport.RanksOnHost < transport.Size);
    }

    /// <summary>Ends every rank over a broken link, where there is no log to write to.</summary>
    /// <remarks>It leaves the exit to the library, as the process may be exiting already.</remarks>
    public void Abort(TransportException failure)
    {
        Console.Error.WriteLine($"Rank {transport.Rank} failed: {failure.Message}");
        Thread.Sleep(OutputGrace);
        Posix.CloseStandardError();
        Library.Abort(exitCode: 1);
    }

    /// <summary>
    /// Ends every rank. Rank 0 prints the message, so that ranks which fail together give one between them.
    /// Another rank prints it only if rank 0 does not react.
    /// </summary>
    public void Abort(string message, Action<string> print, int exitCode)
    {
        if (transport.Rank > 0)
        {
            transport.ReportFailure(message);
            var waiting = Stopwatch.StartNew();
            while (waiting.Elapsed < RootPatience)
            {
                transport.FinishSends();
                Thread.Sleep(10);
            }
        }

        print(message);
        Thread.Sleep(OutputGrace);
        Posix.CloseStandardError();

        // There MPI_Abort would only add a banner to our message.
        if (Launch.EndsAllWithOne) Environment.Exit(exitCode);
        Library.Abort(exitCode);
    }

    static MpiWorld AwaitStart(Task<MpiWorld> start, double timeOutSeconds)
    {
        // MPICH would wait for ever for a rank that has ended before its first call.
        if (Task.WaitAny([start], (int)Math.Min(1000 * timeOutSeconds, int.MaxValue)) >= 0)
            return start.GetAwaiter().GetResult();
        const string Problem = "MPI has not started, as some rank has not come to its first simulation.";
        throw new OutOfStepException(Problem, isThisRanksToTell: true);
    }

    LaunchException? RefusalOf(int size, bool isUsersChoice)
    {
        if (Library.AllowsAnyThread) return Launch.RefusalOfWorld(size, Library.Kind, isUsersChoice);
        return Launch.Refusal($"{Library.Version} was built for calls from one thread only. "
            + "Use a build that has MPI_THREAD_SERIALIZED.");
    }

    void Meet()
    {
        try
        {
            RollCall.RequireAll(transport, errand);
        }
        catch (OutOfStepException)
        {
            Leave();
            throw;
        }
        catch (TransportException failure)
        {
            Abort(failure);
        }
    }
}

using System.Diagnostics;

namespace Pdes.Transport.Mpi;

/// <summary>This process's membership of the MPI world, from start to orderly end or abort.</summary>
sealed class MpiWorld
{
    public const double DefaultLinkTimeOutSeconds = 300;

    static readonly TimeSpan RootPatience = TimeSpan.FromSeconds(5);

    // Long enough for the launcher to pass on standard error before it kills everything.
    static readonly TimeSpan OutputGrace = TimeSpan.FromMilliseconds(200);

    readonly MpiTransport transport;

    MpiWorld(Launch launch, MpiLibrary library, MpiTransport transport)
    {
        Launch = launch;
        Library = library;
        this.transport = transport;
    }

    public ITransport Transport => transport;

    public Launch Launch { get; }

    public MpiLibrary Library { get; }

    /// <exception cref="LaunchException">The launcher and the library do not belong together.</exception>
    public static MpiWorld Join(Launch launch, double linkTimeOutSeconds = DefaultLinkTimeOutSeconds)
    {
        string? path = Environment.GetEnvironmentVariable(MpiLibrary.PathVariable);
        if (path is "") path = null;
        MpiLibrary library = launch.LoadLibrary(path);
        (int rank, int size) = library.Start();
        if (size != launch.Size) library.Stop(spansHosts: false);
        launch.RefuseOtherSize(size, library.Kind, isUsersChoice: path is not null);
        var pulse = new Pulse(rank, size, linkTimeOutSeconds);
        var transport = new MpiTransport(library, launch with { Rank = rank }, pulse);
        return new(launch, library, transport);
    }

    /// <summary>Collective, among ranks of one build. Finds the ranks and the cores of each host.</summary>
    public void SurveyHosts() => transport.Host = HostShare.Survey(transport);

    /// <summary>Collective. Waits for the others without spinning, which <c>MPI_Finalize</c> alone would not.</summary>
    public void Leave()
    {
        transport.Quiesce();
        Library.Stop(spansHosts: transport.RanksOnHost < transport.Size);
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
}

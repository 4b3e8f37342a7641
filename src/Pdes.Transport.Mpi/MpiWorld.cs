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

    MpiWorld(Launch launch, MpiLibrary library, MpiTransport transport) => (Launch, Library, this.transport) = (launch, library, transport);

    public ITransport Transport => transport;

    public Launch Launch { get; }

    public MpiLibrary Library { get; }

    /// <exception cref="LaunchException">The launcher and the library do not belong together.</exception>
    public static MpiWorld Join(Launch launch, double linkTimeOutSeconds = DefaultLinkTimeOutSeconds)
    {
        MpiLibrary library = launch.LoadLibrary(Environment.GetEnvironmentVariable(MpiLibrary.PathVariable) is { Length: > 0 } path ? path : null);
        (int rank, int size) = library.Start();
        if (size != launch.Size) library.Stop(spansHosts: false);
        launch.RefuseOtherSize(size);
        return new(launch, library, new(library, launch with { Rank = rank }, new(rank, size, linkTimeOutSeconds)));
    }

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
            for (var waiting = Stopwatch.StartNew(); waiting.Elapsed < RootPatience; Thread.Sleep(10)) transport.FinishSends();
        }

        print(message);
        Thread.Sleep(OutputGrace);
        Posix.CloseStandardError();
        Library.Abort(exitCode);
    }
}

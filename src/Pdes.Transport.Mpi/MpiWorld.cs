using System.Diagnostics;

namespace Pdes.Transport.Mpi;

/// <summary>This process's membership of the MPI world, from start to orderly end or abort.</summary>
sealed class MpiWorld
{
    static readonly TimeSpan RootPatience = TimeSpan.FromSeconds(5);

    // Long enough for the launcher to pass on standard error before it kills everything.
    static readonly TimeSpan OutputGrace = TimeSpan.FromMilliseconds(200);

    readonly MPI.Environment environment;
    readonly MpiTransport transport;

    MpiWorld(MPI.Environment environment, MpiTransport transport) => (this.environment, this.transport) = (environment, transport);

    public ITransport Transport => transport;

    /// <exception cref="LaunchException">The launcher and the library do not belong together.</exception>
    public static MpiWorld Join(Launch launch)
    {
        launch.RefuseMismatch();
        MpichLibrary.Load();

        // MPI.NET would pass real arguments on without their terminating zeros.
        string[]? noArguments = null;
        var environment = new MPI.Environment(ref noArguments, MPI.Threading.Funneled);
        var transport = new MpiTransport(MPI.Communicator.world.Rank, MPI.Communicator.world.Size, launch.RanksOnHost ?? launch.Size);
        if (transport.Size != launch.Size) environment.Dispose();
        launch.RefuseOtherSize(transport.Size);
        return new(environment, transport);
    }

    /// <summary>Collective. Waits for the others without spinning, which <c>MPI_Finalize</c> alone would not.</summary>
    public void Leave()
    {
        transport.Barrier();
        for (var backoff = new Backoff(transport); !transport.FinishSends();) backoff.Wait();
        environment.Dispose();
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
        MpichLibrary.CloseStandardError();
        MPI.Environment.Abort(exitCode);
    }
}

using System.Diagnostics;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using Pdes.Hosting.Ranks;
using Pdes.Hosting.Records;
using Pdes.Hosting.Studies;
using Pdes.Transport.Mpi;
using Serilog.Core;

namespace Pdes.Hosting.Library;

/// <summary>One call of the library: what each rank does in it.</summary>
/// <param name="question">All that is asked, in words that are equal on ranks that ask the same.</param>
sealed class SimulationCall(
    string question, SimulationOptions options, ScenarioLoader loader, CancellationToken cancellation)
    : IRunObserver
{
    readonly Stopwatch wall = Stopwatch.StartNew();

    public SimulationOptions Options => options;

    public CancellationToken Cancellation => cancellation;

    public bool WantsStop => cancellation.IsCancellationRequested || wall.Elapsed >= options.MaxWall;

    public void Printed(string line) => options.Print?.Invoke(line);

    /// <summary>Collective. Only rank 0 gets the result.</summary>
    public T? Run<T>(Func<Study, T> work, ITransport transport, MpiWorld? mpi) where T : Saved
    {
        cancellation.ThrowIfCancellationRequested();
        using var rank = new RankSession(transport, mpi, loader, stop: this, standardError: null);
        OutputFolder? folder = null;
        RecordKeeper? records = null;
        try
        {
            var terms = new StudyTerms { IsQuiet = true, OpenRecords = OpenRecords };
            T? result = Study.Conduct(rank, terms, work);
            cancellation.ThrowIfCancellationRequested();
            if (rank.IsRoot) folder?.Place([.. records!.Files]);
            return result;
        }
        finally
        {
            records?.Dispose();
            folder?.Dispose();
        }

        RecordKeeper? OpenRecords(Model model, RunOptions how)
        {
            if (options.RecordsFolder is not { } path) return null;
            if (RecordKeeper.Obstacle(model, how, "RecordsFolder") is { } unfit)
                throw AgreedFailureException.BadInput(unfit);
            folder = OutputFolder.Open(path, $"RecordsFolder '{path}'", () => Logger.None, transport);
            return records = RecordKeeper.Open(model, how, folder, saved: null, transport);
        }
    }

    /// <summary>Collective. Only rank 0's scenario is read, so another rank would get a wrong answer.</summary>
    public void RefuseUnlikeCalls(ITransport transport)
    {
        string call = $"{options.Shared}\n{question}";
        long hash = (long)XxHash3.HashToUInt64(MemoryMarshal.AsBytes(call.AsSpan()));
        if (transport.FromRoot(hash) == hash) return;
        throw new SimulationInputException(
            $"Rank {transport.Rank} asks for another scenario or other options than rank 0. "
            + "Every rank must make the same calls, so give any random search one seed.");
    }
}

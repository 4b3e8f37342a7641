using System.Diagnostics;
using Pdes.Hosting.Records;
using Serilog;

namespace Pdes.Hosting.Checkpoints;

/// <summary>
/// Takes a run's checkpoints. A disk that gives out does not end the run, as the last good checkpoint is still there.
/// </summary>
sealed class CheckpointKeeper(
    CheckpointFolder folder, double everySeconds, byte[][] scenario, RunOptions options, ILogger log)
    : ICheckpointStore
{
    readonly Stopwatch sinceLast = Stopwatch.StartNew();

    public bool IsDue => sinceLast.Elapsed.TotalSeconds >= everySeconds;

    /// <summary>Null unless the run keeps records.</summary>
    public RecordKeeper? Records { get; init; }

    /// <summary>On rank 0, whether the latest checkpoint could not be written.</summary>
    public bool HasFailed { get; private set; }

    public void Save(RunMark mark, Action<ChunkSink> writeOwn, ITransport transport)
    {
        // Rows that cannot be saved are lost, so that failure does end the run.
        var header = new CheckpointHeader(Packing.Join(scenario), options, mark) { Records = Records?.Secure() };
        try
        {
            folder.Save(header, writeOwn, transport);
            HasFailed = false;
            log.Debug("Took a checkpoint");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            const string Warning = "Could not write a checkpoint to {Folder:l}, so the last one stays: {Cause:l}";
            if (!HasFailed) log.Warning(Warning, folder.Location, error.Message);
            HasFailed = true;
        }

        sinceLast.Restart();
    }
}

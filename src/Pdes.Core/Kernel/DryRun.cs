namespace Pdes.Kernel;

/// <summary>Runs a model on this rank alone until nothing is left to do, to learn when that is.</summary>
sealed class DryRun : MoveWatcher
{
    const int EventsPerPoll = 4096;

    long lastMove;

    /// <summary>Null if it is still going on after so many events. A fault ends it too.</summary>
    public static long? EndOfMoves(Model model, long mostEvents)
    {
        Blueprint blueprint = model.Describe();
        var alone = new SoloTransport();
        Partition all = new BlockPartition(blueprint.ProcessCount, ranks: 1);
        var links = new RankLinks(blueprint, all, rank: 0, size: 1);
        using RankKernel kernel = blueprint.CreateKernel(model, all, links, alone);
        var watcher = new DryRun();
        kernel.MoveWatcher = watcher;
        kernel.Start();
        while (kernel.Execute(kernel.End, EventsPerPoll) > 0)
            if (kernel.Executed > mostEvents) return null;
        return kernel.Notices.EarliestFault is null ? watcher.lastMove + 1 : Math.Max(1, kernel.End);
    }

    public override void Track(int origin, int destination, long now) => lastMove = now;
}

namespace Pdes.Running;

/// <summary>Takes the rows that a run's handlers write.</summary>
interface IRecordKeeper
{
    /// <summary>This rank's, for each of the model's tables; null for one that is not kept.</summary>
    PendingRows?[] Rows { get; }

    /// <summary>Collective. All events before <paramref name="time"/> are final, and so are their rows.</summary>
    void Pass(long time, ITransport transport);

    /// <summary>Collective. The run has ended at <paramref name="time"/>, and its LPs have finished.</summary>
    void End(long time, ITransport transport);
}

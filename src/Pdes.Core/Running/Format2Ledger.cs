namespace Pdes.Running;

/// <summary>Counts the tallies and histograms in a ledger of format 2, which does not say how many it has.</summary>
sealed class Format2Ledger
{
    // The outcomes, the length of a batch, and the batches and ticks of segments.
    const int LeadingValues = 4;

    /// <summary>Of the last chunk.</summary>
    public int Tallies { get; private set; }

    /// <inheritdoc cref="Tallies"/>
    public int Histograms { get; private set; }

    /// <summary>The chunk with the counts in front, as a ledger begins today.</summary>
    public byte[] WithCounts(ReadOnlyMemory<byte> chunk)
    {
        var reader = new MessagePackReader(chunk);
        reader.Skip();
        ReadOnlyMemory<byte> ledger = chunk[(int)reader.Consumed..];
        for (int value = 0; value < LeadingValues; value++) reader.Skip();
        for (Tallies = 0; !reader.End && reader.NextMessagePackType == MessagePackType.Binary; Tallies++) reader.Skip();

        // Each ends with a nil, and one that was never used has nothing else.
        for (Histograms = 0; !reader.End; Histograms++)
            while (!reader.TryReadNil()) reader.Skip();
        return Chunks.Of(ChunkKind.Tallies, (ref writer) =>
        {
            writer.Write(Tallies);
            writer.Write(Histograms);
            writer.WriteRaw(ledger.Span);
        });
    }
}

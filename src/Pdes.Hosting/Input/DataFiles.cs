using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using MessagePack;

namespace Pdes.Hosting.Input;

/// <summary>The recordings that this process holds. Ranks that are threads share them.</summary>
sealed class SpoolShelf : ConcurrentDictionary<SpoolSummary, Spool>;

/// <summary>The CSV columns that a scenario uses. Rank 0 reads them from disk, and the others get them from it.</summary>
/// <param name="folder">What relative paths start from; null where there is no disk to read.</param>
sealed class DataFiles(string? folder, SpoolShelf shelf) : IDataFiles
{
    const int MostValues = 10_000_000;

    readonly Dictionary<ColumnName, double[]> columns = [];
    readonly Dictionary<ColumnName, Recorded> recordings = [];

    public static DataFiles Read(ref MessagePackReader reader, SpoolShelf shelf)
    {
        var files = new DataFiles(null, shelf);
        for (int left = reader.ReadInt32(); left > 0; left--) files.columns[ReadName(ref reader)] = MemoryMarshal.Cast<byte, double>(reader.ReadByteArray()).ToArray();
        for (int left = reader.ReadInt32(); left > 0; left--)
            files.recordings[ReadName(ref reader)] = new(reader.ReadString()!, new(reader.ReadInt64(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadUInt64()));
        return files;
    }

    public double[] Column(ColumnName name)
    {
        if (columns.TryGetValue(name, out double[]? known)) return known;
        double[] values = [.. CsvColumn.Read(PathOf(name), name).Take(MostValues + 1).Select(row => row.Value)];
        return values.Length <= MostValues ? columns[name] = values : throw new InvalidDataException($"'{name.File}' has more than the limit of {MostValues} values");
    }

    public IRecordedTimes Times(ColumnName name)
    {
        if (!recordings.ContainsKey(name)) recordings[name] = new(Path.GetFullPath(PathOf(name)), Shelve(Spool.FromCsv(PathOf(name), name)));
        return shelf[recordings[name].Summary];
    }

    /// <summary>A checkpoint holds only a recording's path and hash, so rank 0 reads it again.</summary>
    public void ReadRecordingsAgain()
    {
        foreach ((ColumnName name, (string path, SpoolSummary summary)) in recordings)
        {
            string place = File.Exists(path) || !File.Exists(name.File) ? path : name.File;
            if (!shelf.ContainsKey(summary) && Shelve(Spool.FromCsv(place, name)) != summary) throw new InvalidDataException($"'{path}' has changed since the run began");
        }
    }

    /// <summary>Collective. Streams rank 0's recordings to the ranks that lack them.</summary>
    public void ShareRecordings(ITransport transport)
    {
        Span<long> filled = stackalloc long[1];
        foreach (Spool spool in recordings.Values.Select(recorded => shelf.GetOrAdd(recorded.Summary, summary => new(summary))))
        {
            bool lacksIt = !spool.IsFilled;
            filled[0] = lacksIt ? 0 : 1;
            transport.Reduce(Reduction.Min, filled);
            for (long first = 0; filled[0] == 0 && first < spool.Count; first += Spool.ChunkLength)
            {
                double[] times = new double[transport.Rank == 0 ? Math.Min(Spool.ChunkLength, spool.Count - first) : 0];
                spool.Read(first, times);
                byte[] chunk = transport.Broadcast(MemoryMarshal.AsBytes(times.AsSpan()).ToArray());
                if (lacksIt) spool.Append(chunk);
            }
        }
    }

    public void Write(ref MessagePackWriter writer)
    {
        writer.Write(columns.Count);
        foreach ((ColumnName name, double[] values) in columns)
        {
            WriteName(name, ref writer);
            writer.Write(MemoryMarshal.AsBytes(values.AsSpan()));
        }

        writer.Write(recordings.Count);
        foreach ((ColumnName name, (string path, SpoolSummary summary)) in recordings)
        {
            WriteName(name, ref writer);
            writer.Write(path);
            writer.Write(summary.Count);
            writer.Write(summary.First);
            writer.Write(summary.Last);
            writer.Write(summary.Hash);
        }
    }

    static ColumnName ReadName(ref MessagePackReader reader) => new(reader.ReadString()!, reader.ReadString()!, reader.ReadString() is [var mark] ? mark : null);

    static void WriteName(ColumnName name, ref MessagePackWriter writer)
    {
        writer.Write(name.File);
        writer.Write(name.Column);
        writer.Write($"{name.DecimalMark}");
    }

    SpoolSummary Shelve(Spool spool)
    {
        if (!shelf.TryAdd(spool.Summary, spool)) spool.Dispose();
        return spool.Summary;
    }

    string PathOf(ColumnName name) => Path.Combine(folder ?? throw new InvalidDataException($"'{name.File}' did not come with the scenario"), name.File.Replace('\\', '/'));

    sealed record Recorded(string Path, SpoolSummary Summary);
}

using System.Runtime.InteropServices;
using MessagePack;

namespace Pdes.Hosting.Input;

/// <summary>The CSV columns that a scenario uses. Rank 0 reads them from disk, and the others get them with the scenario.</summary>
/// <param name="folder">What relative paths start from; null where there is no disk to read.</param>
sealed class DataFiles(string? folder) : IDataFiles
{
    readonly List<LoadedColumn> loaded = [];

    public static DataFiles Read(ref MessagePackReader reader)
    {
        var files = new DataFiles(null);
        for (int left = reader.ReadInt32(); left > 0; left--)
        {
            (string file, string column, byte[] bytes) = (reader.ReadString()!, reader.ReadString()!, reader.ReadByteArray());
            files.loaded.Add(new(file, column, MemoryMarshal.Cast<byte, double>(bytes).ToArray()));
        }

        return files;
    }

    public double[] Column(string file, string column)
    {
        if (loaded.Find(known => known.File == file && known.Column == column) is { } found) return found.Values;
        if (folder is null) throw new InvalidDataException($"'{file}' did not come with the scenario");
        loaded.Add(new(file, column, CsvColumn.Read(Path.Combine(folder, file), column)));
        return loaded[^1].Values;
    }

    public void Write(ref MessagePackWriter writer)
    {
        writer.Write(loaded.Count);
        foreach ((string file, string column, double[] values) in loaded)
        {
            writer.Write(file);
            writer.Write(column);
            writer.Write(MemoryMarshal.AsBytes(values.AsSpan()));
        }
    }

    sealed record LoadedColumn(string File, string Column, double[] Values);
}

using System.IO.Hashing;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Pdes.Hosting.Input;

/// <summary>What tells one recording from another, and all that a model needs before the run.</summary>
sealed record SpoolSummary(long Count, double First, double Last, ulong Hash);

/// <summary>Recorded times in a temporary binary file, so that any stretch can be read without holding them all. The file goes with the process.</summary>
sealed class Spool : IRecordedTimes, IDisposable
{
    public const int ChunkLength = 1 << 17;

    readonly SafeFileHandle file;
    long written;

    public Spool(SpoolSummary summary)
    {
        string path = Path.GetTempFileName();
        (Summary, file) = (summary, File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete));
        File.Delete(path);
    }

    public SpoolSummary Summary { get; private set; }

    public bool IsFilled => written == Count;

    public long Count => Summary.Count;

    public double First => Summary.First;

    public double Last => Summary.Last;

    /// <exception cref="InvalidDataException">With a message for the user.</exception>
    public static Spool FromCsv(string path, ColumnName name)
    {
        var spool = new Spool(new(0, 0, 0, 0));
        var hash = new XxHash64();
        double first = 0, last = 0;
        foreach ((double Value, int Line)[] rows in CsvColumn.Read(path, name).Chunk(ChunkLength))
        {
            if (spool.written == 0) first = rows[0].Value;
            foreach ((double time, int line) in rows)
                last = time >= last ? time : throw new InvalidDataException($"{path}:{line}: {time} comes before the {last} above it. Arrival times must not fall");
            ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes<double>(Array.ConvertAll(rows, row => row.Value));
            hash.Append(bytes);
            spool.Append(bytes);
        }

        spool.Summary = new(spool.written, first, last, hash.GetCurrentHashAsUInt64());
        return spool;
    }

    public void Append(ReadOnlySpan<byte> times)
    {
        RandomAccess.Write(file, times, written * sizeof(double));
        written += times.Length / sizeof(double);
    }

    public void Read(long first, Span<double> times) => RandomAccess.Read(file, MemoryMarshal.AsBytes(times), first * sizeof(double));

    public void Dispose() => file.Dispose();
}

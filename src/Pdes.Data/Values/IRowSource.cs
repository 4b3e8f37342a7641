namespace Pdes.Data;

/// <summary>
/// The rows of a table or the packets of a capture. Every row is returned or logged as skipped, and a doubtful one
/// ends the reading with an <see cref="InvalidDataException"/> that names its place.
/// </summary>
interface IRowSource : IDisposable
{
    /// <summary>The row's line, or the packet's number, from 1.</summary>
    long Line { get; }

    /// <summary>One for each field that was asked for.</summary>
    ReadOnlySpan<Value> Values { get; }

    bool MoveNext();

    InvalidDataException Refuse(long line, string problem);
}

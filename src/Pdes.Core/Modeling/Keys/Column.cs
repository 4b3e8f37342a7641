using System.Collections;

namespace Pdes.Modeling;

/// <summary>A column of a <see cref="DataRows"/>, with one value for each row.</summary>
public sealed class Column<T> : IReadOnlyList<T>
{
    readonly DataRows rows;
    T[]? values;
    bool isInFile;

    internal Column(DataRows rows) => this.rows = rows;

    public int Count => Values.Length;

    /// <summary>False for a column with a fallback that the file does not have.</summary>
    public bool IsInFile => Count > 0 && isInFile;

    T[] Values => values ?? Read();

    public T this[int row] => Values[row];

    public IEnumerator<T> GetEnumerator() => ((IEnumerable<T>)Values).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    internal void Fill(T[] found, bool isPresent)
    {
        values = found;
        isInFile = isPresent;
    }

    T[] Read()
    {
        rows.Read();
        return values!;
    }
}

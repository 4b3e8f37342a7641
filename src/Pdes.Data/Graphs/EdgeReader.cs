using System.Runtime.InteropServices;
using Pdes.Data.Tables;

namespace Pdes.Data.Graphs;

/// <summary>A row of an edge list, whose ends are tickets of <see cref="NodeIds"/>.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
readonly record struct Edge(int From, int To, int Line, double Weight);

/// <summary>Streams the edges of a list. Below the header, a line that is no edge or comment is refused.</summary>
sealed class EdgeReader : IDisposable
{
    readonly string path;
    readonly EdgeLayout layout;
    readonly TableHints hints;
    readonly ReadLog log;
    readonly RowScanner scanner;
    readonly CellReader cells;
    readonly Row row = new();
    readonly bool isBipartite;
    bool hasOpenRowRecurred;

    public EdgeReader(DataFile file, EdgeLayout layout, TableHints hints, bool isBipartite, ReadLog log)
    {
        path = file.Path;
        this.layout = layout;
        this.hints = hints;
        this.log = log;
        this.isBipartite = isBipartite;
        Ids = new(layout.HasNames || isBipartite);
        var table = new TableLayout(layout.Separator, layout.Width, [[layout.Weight ?? layout.To]])
        {
            Header = layout.Header,
            StartsWithText = layout.Weight is null,
        };
        scanner = RowScanner.Open(file, table, hints);
        cells = new(hints, new ConventionSurvey(file, table, hints, log, datesMatter: false));
    }

    public NodeIds Ids { get; }

    public bool TryRead(out Edge edge)
    {
        while (scanner.Read(row))
        {
            if (IsNoEdge()) continue;
            if (row.Line > int.MaxValue) throw Refuse("is past the last line that an edge list may have");
            if (row.Count != layout.Width) CheckWidth();
            edge = new(TicketOf(layout.From), TicketOf(layout.To), (int)row.Line, WeightOf());

            // The open row has the first two tickets.
            hasOpenRowRecurred |= row.Line > layout.FirstLine && Math.Min(edge.From, edge.To) < 2;
            return true;
        }

        if (layout.OpenRow is { } open && !hasOpenRowRecurred)
        {
            throw Refusal.At(path, open.Line,
                $"{open.Quoted} could be a header or an edge. Say which with header = true or header = false");
        }

        edge = default;
        return false;
    }

    public void Dispose() => scanner.Dispose();

    bool IsNoEdge()
    {
        if (row.FilledCount == 0 && row.Count <= 1) return true;
        if (row.Line == layout.Header?.Line) return true;
        if (ReasonToSkip() is not { } reason) return false;
        log.Skip(reason, row.Line);
        return true;
    }

    SkipReason? ReasonToSkip()
    {
        if (scanner.IsListed) return SkipReason.Listed;
        if (row.FilledCount == 0) return SkipReason.EmptyRow;
        if (scanner.IsMarked && !hints.KeepLines.Contains(row.Line)) return Comment();
        if (row.Line < layout.FirstLine) return SkipReason.Title;
        if (row.WordMask == 0) return null;
        if (Headers.IsRule(row)) return SkipReason.Rule;
        bool isHeader = layout.Header is { } header && row.Text.SequenceEqual(header.Text);
        return isHeader && !hints.KeepLines.Contains(row.Line) ? SkipReason.Header : null;
    }

    /// <summary>"#news,#sport" may be an edge between tags.</summary>
    SkipReason Comment()
    {
        bool markStandsAlone = row[0] is [_] or [_, ' ' or '#' or '%', ..] or ['/', '/'] or ['/', '/', ' ', ..];
        if (markStandsAlone || !layout.HasNames || row.Count != layout.Width) return SkipReason.Comment;
        throw Refuse("could be a comment or an edge. Say which with skip_lines or keep_lines");
    }

    /// <summary>The last cells may vary, as NetworkX's "{'weight': 2}" do, if no end can hide.</summary>
    void CheckWidth()
    {
        bool bySpaces = layout.Separator is Separator.Spaces or Separator.Padding;
        bool isShort = row.FilledCount <= layout.Width && !(bySpaces && layout.HasNames);
        bool hasRemark = layout.Weight is null && row[2] is ['{' or '#', ..];
        if (isShort || hasRemark) return;
        throw Refuse($"has {row.Count} cells, and the other edges have {layout.Width}. {Remedy}");
    }

    string Remedy => Refusal.SkipRemedyFor(row.Line);

    int TicketOf(int column)
    {
        ReadOnlySpan<char> cell = row[column];
        if (cell.IsEmpty || hints.ListsAsMissing(cell)) throw Refuse($"has no node in column {column + 1}. {Remedy}");
        if (isBipartite) cell = $"{(column == layout.From ? "from" : "to")} {cell}";
        return Ids.TicketOf(cell) ?? throw Refuse($"has {Cells.Quote(cell)} for a node, where the others have "
            + $"whole numbers. {Remedy}. If it is a node's name, set names = true");
    }

    double WeightOf()
    {
        if (layout.Weight is not { } column) return 1;
        ReadOnlySpan<char> cell = row[column];
        try
        {
            Value? weight = hints.ListsAsMissing(cell) ? null : cells.Read(cell, Meaning.Number);
            return weight is { Amount: var amount }
                ? NumberText.ToDouble(amount, cell)
                : throw Refuse($"has no number in column {column + 1} for its weight. {Remedy}");
        }
        catch (CellException error)
        {
            throw Refusal.At(path, row.Line, $"{Cells.Quote(cell)} {error.Message}");
        }
    }

    InvalidDataException Refuse(string problem) => Refusal.At(path, row.Line, $"{row.Quoted} {problem}");
}

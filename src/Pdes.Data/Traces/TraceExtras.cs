using System.IO.Hashing;
using System.Text;
using Pdes.Data.Tables;

namespace Pdes.Data.Traces;

/// <summary>
/// Reads and spools the service times and labels of a trace. They wait here by their lines while the rows are sorted.
/// </summary>
sealed class TraceExtras(TraceQuery query, TableReader rows, SpooledTrace spool)
{
    const int MostLabels = 10_000;

    readonly int serviceField = query.HasSizes ? TraceField.Size + 1 : TraceField.Time + 1;
    readonly Amounts amounts = new(rows, query.ServiceUnit ?? query.Column.Unit);
    readonly Dictionary<long, (double Service, string? Label)> waiting = [];
    readonly SpoolBuffer<double> services = new(spool.Services);
    readonly SpoolBuffer<int> classes = new(spool.Classes);
    readonly Dictionary<string, int> indices = [];
    double least = double.MaxValue, sum;

    /// <summary>In the order of their first rows that are replayed.</summary>
    public List<string> Labels { get; } = [];

    bool HasServices => query.ServiceColumn is not null;

    public static IEnumerable<Field> FieldsOf(TraceQuery query)
    {
        if (query.ServiceColumn is { } service) yield return new([service], Meaning.Length);
        if (query.ClassColumn is { } label) yield return new([label], Meaning.Text);
    }

    /// <summary>Takes those of the reader's row. False if its label is blank.</summary>
    public bool TryHold()
    {
        string? label = query.ClassColumn is null ? null : rows.TextOf(HasServices ? serviceField + 1 : serviceField);
        if (label is "") return false;
        double service = HasServices ? Decimals.ToDouble(amounts.LengthOf(rows.Values[serviceField])) : 0;
        waiting[rows.Line] = (service, label);
        return true;
    }

    public void Release(long line, bool isReplayed)
    {
        waiting.Remove(line, out (double Service, string? Label) row);
        if (!isReplayed) return;
        if (HasServices) services.Add(row.Service);
        if (row.Label is not null) classes.Add(IndexOf(row.Label, line));
        least = Math.Min(least, row.Service);
        sum += row.Service;
    }

    /// <summary>Adds them to the outline of the times.</summary>
    public TraceOutline Finish(TraceOutline outline)
    {
        services.Flush();
        classes.Flush();
        var hash = new XxHash64(seed: (long)outline.Hash);
        spool.Services.AddTo(hash);
        spool.Classes.AddTo(hash);
        foreach (string label in Labels) hash.Append(Encoding.UTF8.GetBytes($"{label.Length}:{label}"));
        return outline with
        {
            Hash = hash.GetCurrentHashAsUInt64(),
            Services = HasServices ? new(least, sum / outline.Count) : null,
            HasClasses = Labels.Count > 0,
        };
    }

    int IndexOf(string label, long line)
    {
        if (indices.TryGetValue(label, out int known)) return known;
        if (Labels.Count == MostLabels)
            throw rows.Refuse(line, $"the column of 'class' has more than {MostLabels:N0} different labels");
        indices[label] = Labels.Count;
        Labels.Add(label);
        return Labels.Count - 1;
    }
}

using System.IO.Hashing;
using System.Text;
using Pdes.Data.Tables;

namespace Pdes.Data.Traces;

/// <summary>Reads and spools the service times and labels of a trace.</summary>
sealed class TraceExtras
{
    const int MostLabels = 10_000, MostTwinsNamed = 3;

    readonly TraceQuery query;
    readonly TableReader rows;
    readonly SpooledTrace spool;
    readonly ReadLog log;
    readonly int firstField, labelField;
    readonly WorkSpan? span;
    readonly SpoolBuffer<double> services;
    readonly SpoolBuffer<int> classes;

    // All labels in the order of the file, each with its place among those that are replayed.
    readonly OrderedDictionary<string, int?> places = [];
    Amounts? lengths;
    double least = double.MaxValue, sum;

    public TraceExtras(TraceQuery query, TableReader rows, SpooledTrace spool, ReadLog log)
    {
        (this.query, this.rows, this.spool, this.log) = (query, rows, spool, log);
        firstField = query.HasSizes ? TraceField.Size + 1 : TraceField.Time + 1;
        labelField = firstField + FieldsOf(query).Count() - 1;
        span = query.Column.EndColumns.Count > 0 ? new(query.Column, rows, firstField) : null;
        (services, classes) = (new(spool.Services), new(spool.Classes));
    }

    /// <summary>In the order of their first rows that are replayed.</summary>
    public List<string> Labels { get; } = [];

    public static IEnumerable<Field> FieldsOf(TraceQuery query)
    {
        if (query.ServiceColumn is { } service) yield return new([service], Meaning.Length);
        foreach (Field field in WorkSpan.FieldsOf(query.Column)) yield return field;
        if (query.ClassColumn is { } label) yield return new([label], Meaning.Text);
    }

    /// <summary>Those of the reader's row; null if its label is blank.</summary>
    public (double Service, int Label)? Read()
    {
        string? label = query.ClassColumn is null ? null : rows.TextOf(labelField);
        if (label is "") return null;
        if (query.ServiceColumn is not null) lengths ??= new(rows, ServiceUnit());
        decimal service = span?.Length() ?? lengths?.LengthOf(rows.Values[firstField]) ?? 0;
        return (Decimals.ToDouble(service), label is null ? 0 : IndexOf(label));
    }

    /// <summary>Those of a row that is replayed.</summary>
    public void Write(in TraceRow row)
    {
        if (query.HasServices) services.Add(row.Service);
        least = Math.Min(least, row.Service);
        sum += row.Service;
        if (query.ClassColumn is null) return;
        (string label, int? place) = places.GetAt(row.Label);
        classes.Add(place ?? Labels.Count);
        if (place is not null) return;
        places[label] = Labels.Count;
        Labels.Add(label);
    }

    /// <summary>Adds them to the outline of the times.</summary>
    public TraceOutline Finish(TraceOutline outline)
    {
        services.Flush();
        classes.Flush();
        if (lengths is not null) HeaderWords.NoteUnit(rows, firstField, lengths, log, "service_unit");
        NoteTwins();
        var hash = new XxHash64(seed: (long)outline.Hash);
        spool.Services.AddTo(hash);
        spool.Classes.AddTo(hash);
        foreach (string label in Labels) hash.Append(Encoding.UTF8.GetBytes($"{label.Length}:{label}"));
        return outline with
        {
            Hash = hash.GetCurrentHashAsUInt64(),
            Services = query.HasServices ? new(least, sum / outline.Count) : null,
            HasClasses = Labels.Count > 0,
        };
    }

    /// <summary>Beside dates or clock times the scenario is in seconds, so a header's unit can be applied.</summary>
    decimal? ServiceUnit()
    {
        if ((query.ServiceUnit ?? query.Column.Unit) is { } given) return given;
        string header = rows.HeaderOf(firstField);
        bool isPlainBesideSeconds = rows.Values[TraceField.Time].Form != Form.Number
            && rows.Values[firstField].Form == Form.Number;
        if (!isPlainBesideSeconds || HeaderWords.UnitOf(header) is not { Seconds: not 1 } unit) return null;
        log.Note($"Its service times were read in the unit {unit.Name}, as the header '{header}' says.");
        return unit.Seconds;
    }

    int IndexOf(string label)
    {
        places.TryAdd(label, null, out int index);
        if (places.Count <= MostLabels) return index;
        throw rows.Refuse(rows.Line, $"the column of 'class' has more than {MostLabels:N0} different labels");
    }

    void NoteTwins()
    {
        IEnumerable<string> twins =
            from alike in Labels.Distinct(StringComparer.OrdinalIgnoreCase).GroupBy(TwinLabels.Bare)
            where alike.Count() > 1
            select $"'{string.Join("' and '", alike)}'";
        foreach (string named in twins.Take(MostTwinsNamed))
            log.Note($"The labels {named} are separate classes, but differ only in {TwinLabels.SlightDifferences}.");
    }
}

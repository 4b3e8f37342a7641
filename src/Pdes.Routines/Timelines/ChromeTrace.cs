using System.Text.Json;
using nietras.SeparatedValues;

namespace Pdes.Routines;

/// <summary>
/// Turns the rows of a trace into Chrome's trace format. A site is a process, and an entity a thread, whose slices are
/// its calls and waits. What it holds overlaps those, so each grant is an async slice. Each part has a counter.
/// </summary>
sealed class ChromeTrace(Utf8JsonWriter json)
{
    const double MicrosecondsInUnit = 1e6;
    const int BytesToFlush = 1 << 16;

    readonly Dictionary<string, int> processes = [];
    readonly Dictionary<(int Process, long Entity, int Branch), Track> tracks = [];
    readonly Dictionary<(int Process, long Entity, string Pool), int> held = [];
    long branchesSeen;
    double now;

    public static void Convert(TextReader csv, Stream timeline)
    {
        using SepReader rows = Sep.New(',').Reader(options => options with { Unescape = true }).From(csv);
        using var json = new Utf8JsonWriter(timeline);
        json.WriteStartObject();
        json.WriteStartArray("traceEvents");
        var trace = new ChromeTrace(json);
        foreach (SepReader.Row row in rows) trace.Take(row);
        trace.CloseAll();
        json.WriteEndArray();
        json.WriteEndObject();
    }

    static string InWords(TraceEvent what) => JsonNamingPolicy.KebabCaseLower.ConvertName($"{what}").Replace('-', ' ');

    void Take(SepReader.Row row)
    {
        now = row["time"].Parse<double>() * MicrosecondsInUnit;
        int process = ProcessOf(row["site"].ToString());
        string part = row["part"].ToString();
        if (row["level"].TryParse<double>() is { } level)
            WriteCounter(process, part, level, row["waiting"].Parse<int>());
        if (row["entity"].TryParse<long>() is not { } entity) return;

        var what = Enum.Parse<TraceEvent>(row["event"].ToString().Replace("_", ""), ignoreCase: true);
        (int, long, int) key = (process, entity, row["branch"].Parse<int>());
        Track track = TrackOf(key, row["routine"].ToString(), what);
        if (what is TraceEvent.Takes or TraceEvent.GivesBack or TraceEvent.Preempted)
            WriteHolding((process, entity, part), isTaken: what == TraceEvent.Takes);
        Advance(track, what, row["routine"].ToString(), part);
        if (track.Calls.Count == 0 && track.Wait is null) tracks.Remove(key);
        if (json.BytesPending > BytesToFlush) json.Flush();
    }

    void Advance(Track track, TraceEvent what, string routine, string part)
    {
        // A request for several pools has a row for each.
        if (what == TraceEvent.Waits && track.Wait is { } earlier)
        {
            track.Wait = earlier with { Name = $"{earlier.Name}, {part}" };
            return;
        }

        // A branch gives back for its entity, which goes on waiting.
        if (what is not (TraceEvent.GivesBack or TraceEvent.Preempted)) EndWait(track);
        switch (what)
        {
            case TraceEvent.Holds: track.Wait = new("hold", now); break;
            case TraceEvent.Waits: track.Wait = new($"wait for {part}", now); break;
            case TraceEvent.Starts or TraceEvent.Calls: track.Calls.Push(new(routine, now)); break;
            case TraceEvent.Returns when track.Calls.Count > 0: WriteSlice(track, track.Calls.Pop()); break;
            case TraceEvent.Ends or TraceEvent.Leaves: Close(track); break;
            case TraceEvent.GoesOn or TraceEvent.Takes or TraceEvent.GivesBack or TraceEvent.Returns: break;
            default: WriteInstant(track, $"{InWords(what)} {part}".TrimEnd()); break;
        }
    }

    int ProcessOf(string site)
    {
        if (processes.TryGetValue(site, out int known)) return known;
        int process = processes[site] = processes.Count + 1;
        WriteName("process_name", process, thread: 0, $"site {site}");
        return process;
    }

    /// <summary>
    /// An entity that has arrived, or that the trace finds under way, is in a call that began earlier.
    /// </summary>
    Track TrackOf((int Process, long Entity, int Branch) key, string routine, TraceEvent what)
    {
        if (tracks.TryGetValue(key, out Track? known)) return known;
        const long FirstOfBranches = 1L << 30;
        Track track = tracks[key] = new(key.Process, key.Branch == 0 ? key.Entity : FirstOfBranches + branchesSeen++);
        string branch = key.Branch == 0 ? "" : $", branch {key.Branch}";
        WriteName("thread_name", key.Process, track.Thread, $"{routine} {key.Entity}{branch}");
        if (key.Branch == 0 && what != TraceEvent.Starts && routine.Length > 0) track.Calls.Push(new(routine, now));
        return track;
    }

    void EndWait(Track track)
    {
        if (track.Wait is { } wait) WriteSlice(track, wait);
        track.Wait = null;
    }

    void Close(Track track)
    {
        EndWait(track);
        while (track.Calls.TryPop(out Slice? call)) WriteSlice(track, call);
    }

    void CloseAll()
    {
        foreach (Track track in tracks.Values) Close(track);
        foreach (((int, long, string) holding, int grants) in held.ToArray())
            for (int grant = 0; grant < grants; grant++) WriteHolding(holding, isTaken: false);
    }

    void WriteHolding((int Process, long Entity, string Pool) holding, bool isTaken)
    {
        int grants = held.GetValueOrDefault(holding) + (isTaken ? 1 : -1);
        if (grants < 0) return;
        if (grants == 0) held.Remove(holding);
        else held[holding] = grants;
        Begin(isTaken ? "b" : "e", holding.Pool, holding.Process, holding.Entity, now);
        json.WriteString("cat", "held");
        json.WriteStartObject("id2");
        json.WriteString("local", $"{holding.Entity} {holding.Pool}");
        json.WriteEndObject();
        json.WriteStartObject("args");
        json.WriteNumber("entity", holding.Entity);
        End(hasArguments: true);
    }

    void WriteSlice(Track track, Slice slice)
    {
        Begin("X", slice.Name, track.Process, track.Thread, slice.Start);
        json.WriteNumber("dur", Math.Round(Math.Round(now, 3) - Math.Round(slice.Start, 3), 3));
        End(hasArguments: false);
    }

    void WriteInstant(Track track, string name)
    {
        Begin("i", name, track.Process, track.Thread, now);
        End(hasArguments: false);
    }

    void WriteCounter(int process, string part, double level, int waiting)
    {
        Begin("C", part, process, thread: 0, now);
        json.WriteStartObject("args");
        json.WriteNumber("level", level);
        json.WriteNumber("waiting", waiting);
        End(hasArguments: true);
    }

    void WriteName(string kind, int process, long thread, string name)
    {
        Begin("M", kind, process, thread, time: 0);
        json.WriteStartObject("args");
        json.WriteString("name", name);
        End(hasArguments: true);
    }

    /// <summary>Viewers count in nanoseconds, and slices nest only if their ends agree to that.</summary>
    void Begin(string phase, string name, int process, long thread, double time)
    {
        json.WriteStartObject();
        json.WriteString("ph", phase);
        json.WriteString("name", name);
        json.WriteNumber("pid", process);
        json.WriteNumber("tid", thread);
        json.WriteNumber("ts", Math.Round(time, 3));
    }

    void End(bool hasArguments)
    {
        if (hasArguments) json.WriteEndObject();
        json.WriteEndObject();
    }

    sealed record Slice(string Name, double Start);

    sealed record Track(int Process, long Thread)
    {
        public Stack<Slice> Calls { get; } = [];

        public Slice? Wait { get; set; }
    }
}

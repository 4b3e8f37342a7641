using System.IO.Hashing;
using System.Text.Json;
using MessagePack;
using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Input;
using Pdes.Hosting.Output;
using Pdes.Hosting.Ranks;
using Pdes.Hosting.Reports;

namespace Pdes.Hosting.Commands;

/// <summary>Runs a scenario at every combination of some keys' values.</summary>
/// <remarks>All points have one seed, so they share their random numbers.</remarks>
sealed class SweepCommand(
    ScenarioRequest request, IReadOnlyList<string> vary, RunRequest how, double checkpointSeconds) : ICommand
{
    public ExitCode Run(RankSession rank)
    {
        SweepAxis[] axes = [];
        SweepPoint[] points = rank.OnRoot(() =>
        {
            axes = [.. vary.Select(SweepAxis.Parse)];
            return Plan(rank, axes);
        }) ?? [];
        SweepPoint[] missing = Array.FindAll(points, point => point.Result is null);
        int done = points.Length - missing.Length;
        if (done > 0) rank.Log.Information("{Done} of {Count} points are in the folder already", done, points.Length);

        var runner = new SweepRunner(rank, how, checkpointSeconds);
        (int Index, string Reason)[] givenUp = runner.Run(Share(rank, missing), (index, result) =>
        {
            missing[index].Result = result;
            rank.Folder?.Save(ResultFile.Of(missing[index].FileName, result));
            rank.Log.Debug("Finished {Point:l}", string.Join(' ', missing[index].Assignments));
        });
        if (!rank.IsRoot) return ExitCode.Completed;

        foreach ((int index, string reason) in givenUp) missing[index].Failure = reason;
        ExitCode outcome = OutcomeOf(points);
        string text = ResultJson.Text(json => Write(json, axes, points, outcome));
        using JsonDocument saved = JsonDocument.Parse(text);
        var summary = SweepReport.Summary(saved.RootElement);
        rank.Deliver("sweep.json", text, summary.WriteText, () =>
            [ResultFile.Of("sweep.csv", SweepReport.Csv(saved.RootElement))]);
        foreach ((int index, string reason) in givenUp)
            rank.Log.Error("At {Point:l}: {Reason:l}", string.Join(' ', missing[index].Assignments), reason);
        return outcome;
    }

    static ExitCode OutcomeOf(SweepPoint[] points)
    {
        if (!Array.TrueForAll(points, point => point.HasRun)) return ExitCode.Stopped;
        return Array.Exists(points, point => point.Failure is not null) ? ExitCode.Failed : ExitCode.Completed;
    }

    /// <summary>Checks every point before any runs, and picks up those that an earlier sweep finished.</summary>
    SweepPoint[] Plan(RankSession rank, SweepAxis[] axes)
    {
        var warned = new HashSet<string>();
        return Array.ConvertAll(SweepAxis.Points(axes), assignments =>
        {
            LoadedScenario loaded = Read(rank, assignments);
            foreach (string warning in loaded.Scenario.Warnings.Where(warned.Add))
                rank.Log.Warning("At {Point:l}: {Warning:l}", string.Join(' ', assignments), warning);

            string name = $"{Identity(loaded):x16}";
            bool runsApart = PointCheckpoints.Exist(rank.Folder, name);
            string? family = runsApart ? null : SharedArrivals.FamilyOf(loaded.Scenario, how.Options);
            var task = new SweepTask(name, loaded.Packed, family);
            string fileName = $"{PointCheckpoints.Points}/{name}.json";
            return new SweepPoint(assignments, task, fileName) { Result = rank.Folder?.TryReadJson(fileName) };
        });
    }

    LoadedScenario Read(RankSession rank, string[] assignments)
    {
        try
        {
            return rank.Loader.Read(request with { Overrides = [.. request.Overrides, .. assignments] });
        }
        catch (ScenarioException error)
        {
            string message = error.Message;
            foreach (string own in assignments)
                message = message.Replace($"--set {own}", $"--vary {own}", StringComparison.Ordinal);
            throw new BadInputException(message);
        }
    }

    /// <summary>All that a point's answer depends on. Exact protocols agree, so which one ran does not count.</summary>
    ulong Identity(LoadedScenario loaded)
    {
        Protocol? protocol = how.Options.Protocol is { IsExact: false } statistical ? statistical : null;
        RunOptions options = how.Options with { Protocol = protocol, Partition = null, Rebalances = true };
        byte[] packedOptions = Packing.Pack((ref writer) => StoredOptions.Write(options, ref writer));
        byte[] build = loaded.Scenario.Model.GetType().Module.ModuleVersionId.ToByteArray();
        return XxHash64.HashToUInt64([.. loaded.Packed, .. packedOptions, .. build]);
    }

    static SweepTask[] Share(RankSession rank, SweepPoint[] missing)
    {
        byte[] packed = Packing.Pack((ref writer) =>
        {
            foreach (SweepPoint point in missing)
            {
                writer.Write(point.Task.Name);
                writer.Write(point.Task.Scenario);
                writer.Write(point.Task.Family);
            }
        });
        var reader = new MessagePackReader(rank.Transport.Broadcast(packed));
        var tasks = new List<SweepTask>();
        while (!reader.End) tasks.Add(new(reader.ReadString()!, reader.ReadByteArray(), reader.ReadString()));
        return [.. tasks];
    }

    static void Write(Utf8JsonWriter json, SweepAxis[] axes, SweepPoint[] points, ExitCode outcome)
    {
        json.WriteStartObject();
        json.WriteNumber("format", ResultJson.Format);
        json.WriteString("status", outcome switch
        {
            ExitCode.Completed => "completed",
            ExitCode.Failed => "failed",
            _ => "stopped",
        });
        json.WriteTexts("keys", axes.Select(axis => axis.Key));
        json.WriteObjects("points", points.Where(point => point.Result is not null), point =>
        {
            json.WriteTexts("values", point.Values);
            json.WritePropertyName("result");
            json.WriteRawValue(point.Result!.TrimEnd());
        });

        // These are apart, as programs expect a result in each of the points.
        json.WriteObjects("failed_points", points.Where(point => point.Failure is not null), point =>
        {
            json.WriteTexts("values", point.Values);
            json.WriteString("reason", point.Failure);
        });
        json.WriteEndObject();
    }

    sealed record SweepPoint(string[] Assignments, SweepTask Task, string FileName)
    {
        /// <summary>As JSON; null until it has run.</summary>
        public string? Result { get; set; }

        /// <summary>Why the model gave the run up, as at a deadlock.</summary>
        public string? Failure { get; set; }

        public bool HasRun => Result is not null || Failure is not null;

        public IEnumerable<string> Values => Assignments.Select(assignment => assignment.Split('=', 2)[1]);
    }
}

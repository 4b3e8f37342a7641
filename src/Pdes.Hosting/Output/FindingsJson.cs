using System.Text.Json;
using Pdes.Engines.LpChannels;
using Pdes.Engines.Segments;
using Pdes.Engines.TimeWarp;

namespace Pdes.Hosting.Output;

/// <summary>The parts of a result that only some protocols have.</summary>
static class FindingsJson
{
    const int MostLinesListed = 10_000;

    public static void WriteRecurrence(Utf8JsonWriter json, Recurrence recurrence, FinishedRun run)
    {
        Matching matching = recurrence.Matching;
        double visits = Math.Max(1, recurrence.Visits.Sum());
        json.WriteStartObject("recurrence");
        json.WriteString("match", matching.IsExact ? "exact" : "approximate");
        json.WriteString("found_by", matching.WasSolved ? "solving the chain" : "pre-simulation");
        json.WriteNumber("arrivals", recurrence.Arrivals);
        json.WriteNumber("period_arrivals", recurrence.Arrivals / visits);
        json.WriteNumber("period_time", run.Reached / visits);
        json.WriteNumber(recurrence.CountsArrivals ? "overshoot_arrivals" : "overshoot_time", run.Overshoot);
        json.WriteObjects("states", matching.States.Zip(recurrence.Visits), state =>
        {
            json.WriteString("state", matching.Describe(state.First));
            json.WriteNumber("probability", state.First.Probability);
            json.WriteNumber("visits", state.Second);
        });
        json.WriteEndObject();
    }

    public static void WriteLines(Utf8JsonWriter json, LpChannelTraffic traffic, TimeScale time)
    {
        json.WriteStartObject("lines");
        json.WriteString("policy", Names.Kebab(traffic.Options.Policy));
        json.WriteNumber("count", traffic.Lines.Length);
        json.WriteNumber("predicted_null_messages", traffic.Predicted);
        json.WriteNumber("null_messages_per_lp", (double)traffic.Nulls / Math.Max(1, traffic.ProcessCount));
        json.WriteNumber("null_messages_per_line", (double)traffic.Nulls / Math.Max(1, traffic.Lines.Length));
        json.WriteNumber("overhead_index", traffic.OverheadIndex);
        json.WriteObjects("by_lp", traffic.Lines.GroupBy(line => line.From).Take(MostLinesListed), lp =>
        {
            json.WriteNumber("lp", lp.Key);
            json.WriteNumber("null_messages", lp.Sum(line => line.Nulls));
        });
        json.WriteObjects("by_line", traffic.Lines.Take(MostLinesListed), line =>
        {
            json.WriteNumber("from", line.From);
            json.WriteNumber("to", line.To);
            json.WriteNumber("lookahead", time.ToTime(line.Lookahead));
            json.WriteNumber("null_messages", line.Nulls);
            json.WriteNumber("events", line.Events);
        });
        json.WriteEndObject();
    }

    public static void WriteHorizon(Utf8JsonWriter json, TimeHorizon horizon, Figures figures)
    {
        json.WriteStartObject("time_horizon");
        json.WriteNumber("speed", horizon.Speed);
        json.WriteNumber("width_squared", horizon.WidthSquared);
        json.WriteNumber("mean_rollback_length", figures.MeanRollbackLength);
        json.WriteNumber("q", 1 / (1 + figures.MeanRollbackLength));
        json.WriteNumber("rollbacks_per_event", (double)figures[Figure.Rollbacks] / Math.Max(1, figures[Figure.Events] + figures[Figure.RolledBackEvents]));
        json.WriteNumber("samples", horizon.Samples);
        json.WriteEndObject();
    }
}

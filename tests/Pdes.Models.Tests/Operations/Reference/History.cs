using static Pdes.Models.Tests.Operations.Reference.Plan;

namespace Pdes.Models.Tests.Operations.Reference;

/// <summary>What happened in a run of the reference, and the metrics that follow from it.</summary>
sealed class History(Plan plan)
{
    readonly double[] busy = new double[plan.Stations.Length], staffed = new double[plan.Stations.Length];
    readonly double[] presence = new double[plan.Stations.Length];

    public List<Visit> Visits { get; } = [];

    public List<(long Entered, long Left)> Sojourns { get; } = [];

    public long Reached { get; set; }

    public bool IsDeadlocked { get; set; }

    public IEnumerable<Row> Rows =>
        from visit in Visits
        where visit.Outcome is not null
        select new Row(
            visit.Job.Id, ClassName(visit.Job.Class), StationName(visit.Place.Index),
            visit.Arrival, visit.Start, visit.Departure!.Value, visit.Outcome!);

    public void Pass(Place place, long from, long until)
    {
        double measured = Math.Max(0, until - Math.Max(from, plan.Warmup));
        busy[place.Index] += measured * place.Busy;
        staffed[place.Index] += measured * place.Staffed;
        presence[place.Index] += measured * place.Present.Count;
    }

    /// <summary>Of a run that reached its end. A mean of nothing is not a number.</summary>
    public Dictionary<string, double> Metrics()
    {
        var metrics = new Dictionary<string, double>
        {
            ["mean_sojourn"] = Mean(Sojourns.Where(stay => IsMeasured(stay.Left)), stay => stay.Left - stay.Entered),
        };
        foreach ((int index, StationPlan station) in plan.Stations.Index())
        {
            string name = StationName(index);
            List<Visit> visits = Visits.FindAll(visit => visit.Place.Index == index);
            metrics[$"{name}.mean_jobs"] = presence[index] / (plan.End - plan.Warmup);
            if (station.Servers != StationPlan.Unlimited) metrics[$"{name}.utilization"] = busy[index] / staffed[index];
            foreach ((string key, double value) in Measure(visits, station)) metrics[$"{name}.{key}"] = value;
            foreach (IGrouping<int, Visit> ofClass in visits.GroupBy(visit => visit.Job.Class))
            {
                foreach ((string key, double value) in Measure([.. ofClass], station))
                    metrics[$"{name}.{ClassName(ofClass.Key)}.{key}"] = value;
            }
        }

        return metrics;
    }

    static double Mean<T>(IEnumerable<T> items, Func<T, long?> value) => items.Average(value) ?? double.NaN;

    bool IsMeasured(long? time) => time >= plan.Warmup;

    IEnumerable<(string Key, double Value)> Measure(List<Visit> visits, StationPlan station)
    {
        List<Visit> served = Ended("served");
        int drops = Ended("dropped").Count + Ended("evicted").Count;
        int arrivals = visits.Count(visit => IsMeasured(visit.Arrival));
        List<Visit> answered = [.. visits.Where(visit => IsMeasured(visit.Start)), .. Ended("reneged")];
        yield return ("arrivals", arrivals);
        yield return ("departures", served.Count);
        yield return ("drops", drops);
        yield return ("baulks", Ended("baulked").Count);
        yield return ("reneges", Ended("reneged").Count);
        yield return ("throughput", (double)served.Count / (plan.End - plan.Warmup));
        yield return ("mean_response", Mean(served, visit => visit.Departure - visit.Arrival));
        yield return ("mean_wait", Mean(served, visit => visit.ServedAt - visit.Arrival - visit.Service));
        yield return ("mean_blocked", Mean(served, visit => visit.Departure - visit.ServedAt));
        yield return ("wait_probability", Mean(answered, visit => visit.Start == visit.Arrival ? 0 : 1));
        yield return ("service_level", Mean(answered, one => one.Start - one.Arrival <= station.AnswerWithin ? 1 : 0));

        List<Visit> Ended(string outcome) =>
            visits.FindAll(visit => visit.Outcome == outcome && IsMeasured(visit.Departure));
    }
}

using static Pdes.Models.Queueing.NetworkMetrics;

namespace Pdes.Models.Queueing;

/// <summary>What each period of the cycle is like.</summary>
static class PeriodMetrics
{
    public static void Add(Report report, Network network, double tick)
    {
        foreach (Station station in network.Stations)
        {
            bool grows = !report.IsRepeated && network.Overload.Grows(station, report);
            bool isUnfinished = Uncounted.LeftManyWaiting(station, network, report);
            double? meanService = MeanService(station.Accounts.Periods, report) * tick;
            foreach ((int index, PeriodAccounts period) in station.Accounts.Periods.Index())
            {
                double from = index == 0 ? 0 : (double)network.Periods!.Ends[index - 1];
                double to = (double)network.Periods!.Ends[index];
                void Add(string measure, Estimate value, bool isTime = false) =>
                    report.AddPeriod(station.Name, from, to, measure, grows ? value.Distrusted() : value, isTime);

                bool lacksWaits = isUnfinished && Uncounted.LeftManyWaiting(period, report);
                Estimate OfWaits(Estimate value) => lacksWaits ? value.Distrusted() : value;

                Batches started = report[period.Started];
                Estimate arrivals = report[period.Arrivals].Per(report[period.Elapsed] * (tick / (to - from)));
                Add("arrivals", Positive(arrivals));
                Add("mean_wait", OfWaits(Positive((report[period.Waited] * tick).Per(started))), isTime: true);
                if (station.AnswerWithin is not null)
                    Add("service_level", OfWaits(Share(report[period.InTime], started + report[period.Reneged])));
                if (station.Servers == Station.Unlimited) continue;
                Add("utilization", Share(report[period.Busy], report[period.Staffed]));
                Add("offered_load", new(arrivals.Value * meanService / (to - from)));
                if (OnDuty(station, network.Periods, index) is { } servers)
                    report.AddPeriod(station.Name, from, to, "servers", new(servers));
            }
        }
    }

    /// <summary>In ticks; null if no service has started.</summary>
    static double? MeanService(PeriodAccounts[] periods, Report report) => periods is []
        ? null
        : periods.Select(period => report[period.Busy]).Aggregate((sum, next) => sum + next)
            .Per(periods.Select(period => report[period.Started]).Aggregate((sum, next) => sum + next)).Value;

    /// <summary>Null if the shifts do not keep step with the periods.</summary>
    static int? OnDuty(Station station, Cycle periods, int period)
    {
        if (station.Shifts is not { Cycle.Ends: var ends } shifts) return station.Servers;
        if (periods.Ends[^1] % ends[^1] != 0) return null;
        decimal start = period == 0 ? 0 : periods.Ends[period - 1];
        decimal from = start % ends[^1];
        int shift = ends.Count(end => end <= from);
        bool lasts = from + periods.Ends[period] - start <= ends[shift];
        return lasts && shifts.Counts[shift] != Station.Unlimited ? shifts.Counts[shift] : null;
    }
}

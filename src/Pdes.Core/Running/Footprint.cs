using System.Diagnostics;

namespace Pdes.Running;

static class Footprint
{
    /// <summary>The most memory that this process has had resident. Ranks that are threads share one figure.</summary>
    public static long PeakBytes
    {
        get
        {
            using var process = Process.GetCurrentProcess();
            return process.PeakWorkingSet64;
        }
    }
}

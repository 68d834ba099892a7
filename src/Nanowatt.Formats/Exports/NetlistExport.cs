using Nanowatt.Blocks.Converters.Sar;
using Nanowatt.Formats.Exports.Sar;

namespace Nanowatt.Formats.Exports;

internal static class NetlistExport
{
    public static string Text(ExportJob job) =>
        job.Block.Parameters switch
        {
            SarParameters sar => SarNetlist.Text(job, sar),
            _ => AmplifierNetlist.Text(job),
        };
}

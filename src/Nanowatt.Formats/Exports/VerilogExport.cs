namespace Nanowatt.Formats.Exports;

internal static class VerilogExport
{
    public static string Text(ExportJob job) =>
        throw new NanowattException(job.Path, $"block '{job.Block.Name}' has no such form.");
}

namespace Nanowatt.Formats.Exports;

internal static class AmplifierNetlist
{
    public static string Text(ExportJob job) =>
        throw new NanowattException(job.Path, $"block '{job.Block.Name}' has no such form.");
}

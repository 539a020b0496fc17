# Usage: submit.ps1 ID FILE
# Submits a job or a batch, waits up to a minute for its labels, and prints the answer. ID is the
# line's own name for it. Every try carries that, so it is made once, however often it is sent.
# Environment: SMARTLABELD_URL (http://127.0.0.1:8198), SMARTLABELD_TOKEN.
# Exit status: 0 done; 1 refused; 3 not known, so run it again with the same ID;
# 4 accepted, but held, failed, cancelled or still waiting.
param(
    [Parameter(Mandatory = $true)] [string] $Id,
    [Parameter(Mandatory = $true)] [string] $JobFile
)
$ErrorActionPreference = 'Stop'

$url = if ($env:SMARTLABELD_URL) { $env:SMARTLABELD_URL } else { 'http://127.0.0.1:8198' }
$job = [System.IO.File]::ReadAllBytes((Convert-Path -LiteralPath $JobFile))
$headers = @{ 'Idempotency-Key' = $Id }
if ($env:SMARTLABELD_TOKEN) { $headers['Authorization'] = "Bearer $env:SMARTLABELD_TOKEN" }

foreach ($pause in 0, 1, 2, 4, 8, 15, 30) {
    Start-Sleep -Seconds $pause
    try {
        $answer = Invoke-WebRequest -UseBasicParsing -Method Post -Uri "$url/v1/jobs?wait=60" `
            -Headers $headers -ContentType 'application/json' -Body $job -TimeoutSec 90
        Write-Output $answer.Content
        $result = $answer.Content | ConvertFrom-Json
        $jobs = if ($result.jobs) { $result.jobs } else { $result }
        if ($jobs | Where-Object { $_.state -notin 'done', 'encoded' }) { exit 4 }
        exit 0
    } catch {
        $status = if ($_.Exception.Response) { [int] $_.Exception.Response.StatusCode } else { 0 }
        if ($status -ge 300 -and $status -lt 500 -and $status -ne 429) {
            [Console]::Error.WriteLine("${Id}: $status $($_.ErrorDetails.Message)")
            exit 1
        }
        [Console]::Error.WriteLine("${Id}: $($_.Exception.Message)")
    }
}
[Console]::Error.WriteLine("${Id}: giving up; run this again with the same ID")
exit 3

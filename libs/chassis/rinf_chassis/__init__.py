"""What every service needs: consuming, the outbox, migrations, access and telemetry."""

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('assembly', '0003_pass_mark_and_bound_conditions'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AlterModelOptions(
            name='job',
            options={'default_permissions': (), 'verbose_name': 'task', 'verbose_name_plural': 'tasks'},
        ),
        migrations.AddField(
            model_name='job',
            name='created_by',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL),
        ),
        migrations.AddField(
            model_name='job',
            name='phase',
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name='job',
            name='phase_share',
            field=models.FloatField(null=True),
        ),
        migrations.AlterField(
            model_name='job',
            name='kind',
            field=models.CharField(choices=[('check_blueprint', 'Check Blueprint'), ('suggest_bounds', 'Suggest Bounds'), ('verify_pool', 'Verify Pool'), ('recheck_pool', 'Recheck Pool'), ('delete_pool', 'Delete Pool'), ('sweep_pool', 'Sweep Pool'), ('bank_task', 'Bank Task')], max_length=20),
        ),
    ]
